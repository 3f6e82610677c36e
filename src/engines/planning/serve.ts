// A planner's side: it runs each job that the host sends, just as the host would have.
import type { MessagePort } from 'node:worker_threads';
import { inTurn } from '../../base/pace.js';
import { chooseEngine } from '../choose.js';
import { type Engine, isDivisible, type Outcome } from '../engine.js';
import type { Run } from '../run.js';
import { onThisThread, type TaskMaker } from './dispatch.js';
import { type Addressed, type Start, sentError, type ToHost, type ToPlanner } from './messages.js';
import { giveWayToHost } from './priority.js';

type Maker = TaskMaker<never, unknown>;
type Reply = (message: ToHost, transfer?: ArrayBuffer[]) => void;
type Receiver = (message: ToPlanner) => void;

/**
 * The buffers of the typed arrays in a result, so that tables of paths are transferred and not
 * copied.
 */
function buffersOf(value: unknown, depth = 2): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  if (typeof value !== 'object' || value === null || Array.isArray(value) || depth === 0) return [];
  return Object.values(value).flatMap((inner) => buffersOf(inner, depth - 1));
}

/** Starts a job, and gives what takes its later messages. */
function start(
  maker: Maker,
  { job, reportsProgress, relays, ...sent }: Start,
  reply: Reply,
): Receiver {
  const controller = new AbortController();
  const run: Run = { ...sent.run, signal: controller.signal };
  if (reportsProgress) run.onProgress = (progress) => reply({ kind: 'progress', progress });
  let relayed: { resolve(outcome: Outcome): void; onPart?(moments: Float64Array): void };

  /** The host's engine, for each batch that can be shared out. */
  function hostEngine(local: Engine): Engine {
    return {
      name: local.name,
      speed: Infinity,
      run(program, batch, signal, onPart) {
        if (!isDivisible(program)) return local.run(program, batch, signal);
        reply({ kind: 'batch', program, batch });
        return new Promise((resolve) => {
          relayed = { resolve, onPart };
        });
      },
    };
  }

  let series: ReturnType<typeof onThisThread> | undefined;
  async function answer(): Promise<void> {
    try {
      const engine = relays ? hostEngine(chooseEngine(run).engine) : undefined;
      series ??= onThisThread(
        inTurn(Infinity, () => maker(job as never, run)),
        run,
        engine,
      );
      const { result, more } = await series.next();
      reply({ kind: 'answer', result, more }, buffersOf(result));
    } catch (error) {
      if (!controller.signal.aborted) reply({ kind: 'failure', error: sentError(error) });
    }
  }

  void answer();
  return (message) => {
    if (message.kind === 'next') void answer();
    else if (message.kind === 'part') relayed.onPart?.(message.moments);
    else if (message.kind === 'outcome') relayed.resolve(message.outcome);
    else controller.abort();
  };
}

export function serve(port: MessagePort, makers: readonly Maker[]): void {
  giveWayToHost();
  const jobs = new Map<number, Receiver>();
  port.on('message', (message: Addressed<ToPlanner>) => {
    const { id } = message;
    if (message.kind !== 'start') {
      jobs.get(id)?.(message);
      if (message.kind === 'stop') jobs.delete(id);
      return;
    }
    const named = makers.filter(({ name }) => name === message.maker);
    if (named.length !== 1) throw new Error(`A planner must know exactly one ${message.maker}`);
    const reply: Reply = (answer, transfer) => port.postMessage({ ...answer, id }, transfer);
    jobs.set(id, start(named[0], message, reply));
  });
  port.postMessage('started');
}
