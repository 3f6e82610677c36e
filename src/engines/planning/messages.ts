// What the host and a planner say to each other. Each message also carries the `id` of its job.
import { type ErrorCode, PathwiseError } from '../../base/errors.js';
import type { Program } from '../../program/compile.js';
import type { Batch, Outcome } from '../engine.js';
import type { Progress, Run } from '../run.js';

export interface Start {
  kind: 'start';
  /** The name of the function that makes the task. */
  maker: string;
  job: unknown;
  run: Omit<Run, 'signal' | 'onProgress'>;
  reportsProgress: boolean;
  /** Whether the host has an engine of its own, to which batches are to be passed. */
  relays: boolean;
}

export type ToPlanner =
  | Start
  | { kind: 'next' | 'stop' }
  | { kind: 'part'; moments: Float64Array }
  | { kind: 'outcome'; outcome: Outcome };

export interface Answer<Result> {
  result: Result;
  /** Whether the task has a next one. */
  more: boolean;
}

/** An error loses its class and its fields between threads, so a `PathwiseError` is sent as data. */
type SentError =
  { code: ErrorCode; message: string; path: string | undefined } | { other: unknown };

export type ToHost =
  | { kind: 'progress'; progress: Progress }
  | { kind: 'batch'; program: Program; batch: Batch }
  | ({ kind: 'answer' } & Answer<unknown>)
  | { kind: 'failure'; error: SentError };

export type Addressed<Message> = Message & { id: number };

export function sentError(error: unknown): SentError {
  if (!(error instanceof PathwiseError)) return { other: error };
  return { code: error.code, message: error.message, path: error.path };
}

export function receivedError(sent: SentError): unknown {
  return 'other' in sent ? sent.other : new PathwiseError(sent.code, sent.message, sent.path);
}
