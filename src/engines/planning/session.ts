// The host's side of a job that runs on a planner.
import type { Engine } from '../engine.js';
import type { Run } from '../run.js';
import { type Answer, receivedError, type ToHost, type ToPlanner } from './messages.js';
import { type Client, Planner } from './pool.js';

export class Session<Result> implements Client {
  readonly #planner = Planner.choose();
  readonly #id = this.#planner.join(this);
  readonly #run: Run;
  readonly #remote: Engine | undefined;
  /** Stops a batch that is running on the remote engine, and keeps the reason of a failure. */
  readonly #ended = new AbortController();
  /** The batch that is running there. The job must wait until it has cleared up after itself. */
  #relayed: Promise<void> | undefined;
  #request: ToPlanner;
  #waiting: { resolve(answer: Answer<Result>): void; reject(error: unknown): void } | undefined;

  constructor(maker: string, job: unknown, run: Run, remote?: Engine) {
    const { signal: _, onProgress, ...plain } = run;
    this.#run = run;
    this.#remote = remote;
    const wishes = { reportsProgress: onProgress !== undefined, relays: remote !== undefined };
    this.#request = { kind: 'start', maker, job, run: plain, ...wishes };
  }

  /** Runs the job's first task, and on later calls the next. */
  async next(): Promise<Answer<Result>> {
    const { signal } = this.#run;
    signal?.throwIfAborted();
    this.#ended.signal.throwIfAborted();
    const abort = (): void => this.fail(signal?.reason);
    const answer = new Promise<Answer<Result>>((resolve, reject) => {
      this.#send(this.#request);
      this.#waiting = { resolve, reject };
    });
    this.#request = { kind: 'next' };
    signal?.addEventListener('abort', abort);
    try {
      return await this.#planner.awaiting(answer);
    } finally {
      signal?.removeEventListener('abort', abort);
      await this.#relayed;
    }
  }

  #send(message: ToPlanner): void {
    this.#planner.send(this.#id, message);
  }

  receive(message: ToHost): void {
    try {
      if (message.kind === 'progress') this.#run.onProgress?.(message.progress);
      else if (message.kind === 'batch') this.#relayed = this.#relay(message);
      else {
        const waiting = this.#waiting;
        this.#waiting = undefined;
        if (message.kind === 'answer') waiting?.resolve(message as Answer<Result>);
        else waiting?.reject(receivedError(message.error));
      }
    } catch (error) {
      this.fail(error);
    }
  }

  async #relay({ program, batch }: ToHost & { kind: 'batch' }): Promise<void> {
    const onPart = (moments: Float64Array): void => {
      if (this.#run.onProgress) this.#send({ kind: 'part', moments });
    };
    try {
      const engine = this.#remote as Engine;
      const outcome = await engine.run(program, batch, this.#ended.signal, onPart);
      this.#send({ kind: 'outcome', outcome });
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.#ended.abort(error);
    this.#waiting?.reject(error);
    this.close();
  }

  close(): void {
    this.#planner.leave(this.#id, this.#waiting !== undefined);
  }
}
