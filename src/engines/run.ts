import * as v from 'valibot';
import { oneOf, positive, record, whole } from '../base/fields.js';
import { parse } from '../base/parse.js';
import type { EngineName } from './engine.js';

export interface Progress {
  paths: number;
  /** From 0 to 1, and never falling. In a tolerance run it is an estimate. */
  fraction: number;
  value: number;
  stdError: number;
}

/** How to run, never what to compute. */
export interface Run {
  /** Default: native, else reference with a warning. */
  engine?: EngineName;
  /** Default: the cores this process may use. */
  threads?: number;
  /** One of `capabilities().isas`. */
  isa?: string;
  /** The call rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called about every 50 ms, and once at the end. If it throws, the job fails with that error. */
  onProgress?: (progress: Progress) => void;
  /**
   * Refuses, with `LIMIT`, to start work beyond this many seconds of one fast core. The figure is
   * worked out from the job and not timed, so a job passes or fails alike on every machine.
   */
  maxCoreSeconds?: number;
}

const runSchema = record({
  engine: v.optional(oneOf('native', 'reference')),
  threads: v.optional(whole(1, 1024)),
  isa: v.optional(v.string('a string')),
  signal: v.optional(v.instance(AbortSignal, 'an AbortSignal')),
  onProgress: v.optional(v.function('a function')),
  maxCoreSeconds: v.optional(positive),
});

export function parseRun(run: unknown = {}): Run {
  return parse(runSchema, run, 'run');
}
