// Runs a Target with some variance reduction, for a number of paths or until a tolerance is met.

import type { Warning } from '../base/errors.js';
import type { Progress } from '../engines/run.js';
import type { Work } from '../engines/work.js';
import { type Effort, growUntilMet, hasTolerance, shortfall } from './effort.js';
import { prepareSampler, type Sampling } from './reduction/sampler.js';
import { Sample } from './sample.js';
import type { Statistic } from './statistic.js';
import type { Target } from './target.js';

export interface Summary {
  /** One for each quantity, then their total if the target asks for it. */
  statistics: Statistic[];
  paths: number;
  /** `max-paths`, if a tolerance was not met. */
  warnings: Warning[];
}

function gaveUp(paths: number): Warning {
  return {
    code: 'max-paths',
    message: `The tolerance was not reached in ${paths} paths. The interval shows what was: raise maxPaths for more.`,
  };
}

/** Not a closure: V8 would keep a generator's, with all of the job, until a full collection. */
function* round(
  sample: Sample,
  wanted: number,
  progress: (wanted: number) => Progress,
  worstShortfall: () => number,
): Work<number> {
  if (wanted > sample.paths) yield* sample.extend(wanted, () => progress(wanted));
  return worstShortfall();
}

/** `begun` is an earlier run to go on from, as in `Sample.resume`. */
export function* estimate(
  target: Target,
  methods: Sampling,
  effort: Effort,
  begun?: Sample,
): Work<Summary> {
  const sample = new Sample(target, yield* prepareSampler(target, methods, effort.seed), effort);
  if (begun) sample.resume(begun);
  const held = sample.quantities.map(({ incidental }) => hasTolerance(effort) && !incidental);
  // A hedged book may be worth nothing, so a relative tolerance is for its parts alone.
  if (target.total && effort.tolerance === undefined) held[held.length - 1] = false;
  const worstShortfall = (): number =>
    sample.statistics.reduce(
      (most, each, i) => (held[i] ? Math.max(most, shortfall(effort, each, sample.paths)) : most),
      0,
    );

  const progress = (wanted: number): Progress => {
    const { paths, statistics, shape } = sample;
    const { value, stdError } = statistics[target.total ? statistics.length - 1 : 0];
    const needed = Math.max(wanted, Math.min(paths * worstShortfall(), shape.limit));
    return { paths, fraction: paths / needed, value, stdError };
  };
  const shape = begun
    ? { ...sample.shape, first: Math.max(sample.shape.first, sample.paths) }
    : sample.shape;
  const met = yield* growUntilMet(shape, (wanted) =>
    round(sample, wanted, progress, worstShortfall),
  );
  const { statistics, paths } = sample;
  return { statistics, paths, warnings: met ? [] : [gaveUp(paths)] };
}
