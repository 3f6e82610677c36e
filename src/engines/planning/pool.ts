// Planners: the worker threads on which large jobs are checked, traced and trained. Each serves many
// jobs, since a job mostly waits for its batches. They start when needed and end when idle.
import type { Worker } from 'node:worker_threads';
import { OutOfHeap } from '../../base/heap.js';
import type { Addressed, ToHost, ToPlanner } from './messages.js';

const { existsSync } = process.getBuiltinModule('node:fs');
const { dirname, extname, join } = process.getBuiltinModule('node:path');
const { fileURLToPath } = process.getBuiltinModule('node:url');

/** scripts/bundle.mjs puts it beside this code. A bundled copy of the library has no such file. */
const FILE = 'pathwise-planner';
/**
 * There are this many even on fewer cores, so that a job seldom waits for another's trace. More
 * would cost memory: each has a heap of its own, which a job at the limits fills with hundreds of
 * megabytes.
 */
const MAX_PLANNERS = 4;
const IDLE_MILLISECONDS = 10_000;

/** No planner can start here, so the job must be planned on the host. */
export class NoPlanner extends Error {}

export interface Client {
  receive(message: ToHost): void;
  fail(error: unknown): void;
}

const planners = new Set<Planner>();
let file: string | false | undefined;

export function hasPlanners(): boolean {
  try {
    if (file === undefined) {
      const own = fileURLToPath(import.meta.url);
      const path = join(dirname(own), FILE + extname(own));
      file = existsSync(path) && path;
    }
  } catch {
    file = false;
  }
  return file !== false;
}

export function plannersHaveJobs(): boolean {
  for (const planner of planners) if (planner.jobs > 0) return true;
  return false;
}

function unavailable(): NoPlanner {
  file = false;
  return new NoPlanner();
}

export class Planner {
  readonly #worker: Worker;
  readonly #clients = new Map<number, Client>();
  #lastId = 0;
  #awaited = 0;
  #started = false;
  #idle: NodeJS.Timeout | undefined;

  /** An idle planner, else a new one, else the one with the fewest jobs. */
  static choose(): Planner {
    const [best] = [...planners].sort((a, b) => a.jobs - b.jobs);
    const full = planners.size >= MAX_PLANNERS;
    if (best && (full || best.jobs === 0)) return best;
    try {
      return new Planner();
    } catch {
      if (best) return best;
      throw unavailable();
    }
  }

  private constructor() {
    const threads = process.getBuiltinModule('node:worker_threads');
    // The host's own flags, such as --eval, would not suit this file. Limits on the heap carry over.
    this.#worker = new threads.Worker(file as string, { execArgv: [] });
    this.#worker.on('message', (message: Addressed<ToHost> | 'started') => {
      if (message === 'started') this.#started = true;
      else this.#clients.get(message.id)?.receive(message);
    });
    this.#worker.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') this.#end(new OutOfHeap());
      else this.#end(this.#started ? error : unavailable());
    });
    this.#worker.on('exit', () => this.#end(new Error('A planner thread ended unasked')));
    this.#worker.unref();
    planners.add(this);
  }

  get jobs(): number {
    return this.#clients.size;
  }

  #end(error?: unknown): void {
    if (!planners.delete(this)) return;
    void this.#worker.terminate();
    for (const client of this.#clients.values()) client.fail(error);
  }

  /** Gives the job's id. */
  join(client: Client): number {
    clearTimeout(this.#idle);
    this.#clients.set(++this.#lastId, client);
    return this.#lastId;
  }

  send(id: number, message: ToPlanner): void {
    this.#worker.postMessage({ ...message, id });
  }

  /** Keeps the process alive until the answer comes, and no longer. */
  async awaiting<Result>(answer: Promise<Result>): Promise<Result> {
    if (this.#awaited++ === 0) this.#worker.ref();
    try {
      return await answer;
    } finally {
      if (--this.#awaited === 0 && planners.has(this)) this.#worker.unref();
    }
  }

  /** A planner reads no message in mid-trace, so one that works for this job alone is ended. */
  leave(id: number, interrupted: boolean): void {
    if (!this.#clients.delete(id)) return;
    this.send(id, { kind: 'stop' });
    if (this.#clients.size > 0) return;
    if (interrupted) this.#end();
    else this.#idle = setTimeout(() => this.#end(), IDLE_MILLISECONDS).unref();
  }
}
