import { chooseEngine } from '../../engines/choose.js';
import { dispatch, type TaskMaker } from '../../engines/planning/dispatch.js';
import { parseRun, type Run } from '../../engines/run.js';
import { type cashFlows, cashFlowsTask } from '../../jobs/cash-flows.js';
import { type greeks, greeksTask } from '../../jobs/greeks/greeks.js';
import { type multilevel, multilevelTask } from '../../jobs/multilevel.js';
import { bookTask, type price, type priceBook, priceTask } from '../../jobs/pricing/price.js';
import { type scenarios, scenariosTask } from '../../jobs/scenarios/scenarios.js';
import { queueEngine } from './engine.js';
import { Link, unavailable } from './link.js';
import { arithmeticOf } from './numerics.js';
import { type ClusterOptions, parseClusterOptions } from './options.js';

/** Each function gives the bits that its namesake gives on this machine. */
export interface Cluster {
  price: typeof price;
  priceBook: typeof priceBook;
  greeks: typeof greeks;
  scenarios: typeof scenarios;
  cashFlows: typeof cashFlows;
  multilevel: typeof multilevel;
  /** Rejects the jobs that are running, clears them from Redis, and disconnects. */
  close(): Promise<void>;
}

export function connect(options: ClusterOptions): Cluster {
  const link = new Link(parseClusterOptions(options));
  const running = new Map<AbortController, Promise<unknown>>();
  const closed = (): Error => unavailable('The cluster has been closed.');
  let closing: Promise<void> | undefined;

  async function onWorkers<Job, Result>(
    maker: TaskMaker<Job, Result>,
    job: Job,
    run: Run & { signal: AbortSignal },
  ): Promise<Result> {
    const { engine } = chooseEngine(run);
    return dispatch(maker, job, run, {
      engine: queueEngine(link, engine, arithmeticOf(engine, run)),
      // Also for a job that will send nothing, so that a broken cluster shows at any size.
      ready: () => link.workers(run.signal),
    });
  }

  function remote<Job, Result>(
    maker: TaskMaker<Job, Result>,
  ): (job: Job, run?: Run) => Promise<Result> {
    return async (job, given) => {
      const { signal, ...run } = parseRun(given);
      signal?.throwIfAborted();
      if (closing) throw closed();
      const controller = new AbortController();
      const abort = (): void => controller.abort(signal?.reason);
      signal?.addEventListener('abort', abort);
      const result = onWorkers(maker, job, { ...run, signal: controller.signal });
      running.set(controller, result);
      return result.finally(() => {
        running.delete(controller);
        signal?.removeEventListener('abort', abort);
      });
    };
  }

  async function close(): Promise<void> {
    for (const controller of running.keys()) controller.abort(closed());
    await Promise.allSettled(running.values());
    await link.close();
  }

  return {
    price: remote(priceTask),
    priceBook: remote(bookTask),
    greeks: remote(greeksTask),
    scenarios: remote(scenariosTask),
    cashFlows: remote(cashFlowsTask),
    multilevel: remote(multilevelTask),
    close: () => (closing ??= close()),
  };
}
