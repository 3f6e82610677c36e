// The one estimator: runs a Target with some variance reduction, for a number of paths or in rounds
// until a tolerance is met.

import { PathwiseError, type Warning } from '../base/errors.js';
import type { Batch } from '../engines/engine.js';
import { mergeMoments, readMoments } from '../engines/moments.js';
import type { Progress } from '../engines/run.js';
import type { Work } from '../engines/work.js';
import { STREAMS } from '../models/noise/noise.js';
import { sum } from '../program/arithmetic.js';
import { compile, type Program } from '../program/compile.js';
import { type Effort, firstShape, hasTolerance, nextCount, shortfall } from './effort.js';
import { prepareSampler, type Sampler, type Sampling } from './reduction/sampler.js';
import { acrossReplicates, type Statistic, statisticOf } from './statistic.js';
import { departure, type Quantity, type Target } from './target.js';

export interface Summary {
  /** One for each quantity, then their total if the target asks for it. */
  statistics: Statistic[];
  paths: number;
  /** `max-paths`, if a tolerance was not met. */
  warnings: Warning[];
}

function build(target: Target, sampler: Sampler): { program: Program; quantities: Quantity[] } {
  let quantities: Quantity[] = [];
  const program = compile(() => {
    quantities = sampler.sample();
    if (target.total) {
      quantities.push({
        value: sum(quantities.map(({ value }) => value)),
        controls: [],
        signed: true,
      });
    }
    const groups = quantities.map((quantity) => [
      quantity.value,
      ...quantity.controls.map((control) => control.value),
      ...(quantity.signed ? [departure(quantity)] : []),
    ]);
    return { groups };
  });
  return { program, quantities };
}

/** The total is the sum of its parts, each with its own controls. */
function totalOf(parts: readonly Statistic[], plain: Statistic, controlled: boolean): Statistic {
  const value = parts.reduce((total, part) => total + part.value, 0);
  if (!controlled) return { ...plain, value };
  const sums = plain.replicates.map((_, r) =>
    parts.reduce((total, { replicates }) => total + replicates[r], 0),
  );
  return { ...plain, ...acrossReplicates(sums), value };
}

function gaveUp(paths: number): Warning {
  return {
    code: 'max-paths',
    message: `The tolerance was not reached in ${paths} paths. The interval shows what was: raise maxPaths for more.`,
  };
}

export function* estimate(target: Target, methods: Sampling, effort: Effort): Work<Summary> {
  const sampler = yield* prepareSampler(target, methods, effort.seed);
  const { program, quantities } = build(target, sampler);
  const controlled = quantities.some(({ controls }) => controls.length > 0);
  const design = sampler.design(controlled);
  const shape = firstShape(effort, design, program.cost);
  const { replicates } = shape;
  const pathsIn = (count: number): number => count * replicates * design.twins;

  const summarise = (moments: Float64Array): Statistic[] => {
    const statistics = readMoments(program.groups, moments).map((group, i) =>
      statisticOf(group, quantities[i], design.independent),
    );
    const plain = target.total ? statistics.pop() : undefined;
    return plain ? [...statistics, totalOf(statistics, plain, controlled)] : statistics;
  };

  // A hedged book may be worth nothing, so a relative tolerance is for its parts alone.
  const held = quantities.map(({ incidental }) => !incidental);
  if (target.total && effort.tolerance === undefined) held[held.length - 1] = false;
  const stillNeeded = (statistics: readonly Statistic[], paths: number): number =>
    statistics.reduce(
      (most, statistic, i) =>
        held[i] ? Math.max(most, shortfall(effort, statistic, paths)) : most,
      0,
    );

  let done: Float64Array | undefined;
  const withDone = (moments: Float64Array): Float64Array =>
    done ? mergeMoments(program.groups, done, moments) : moments;

  const progress = (moments: Float64Array): Progress => {
    const soFar = withDone(moments);
    const statistics = summarise(soFar);
    const { value, stdError } = statistics[target.total ? statistics.length - 1 : 0];
    const [count] = soFar;
    const needed = hasTolerance(effort) ? count * stillNeeded(statistics, pathsIn(count)) : 0;
    const fraction = count / Math.max(shape.count, Math.min(needed, shape.limit));
    return { paths: pathsIn(count), fraction, value, stdError };
  };

  for (let first = 0; ; ) {
    const { seed, stream = STREAMS.main } = effort;
    const batch: Batch = { seed, stream, replicates, first, count: shape.count - first };
    done = withDone((yield { program, batch, progress }).moments);
    const statistics = summarise(done);
    if (!statistics.every(({ value, stdError }) => Number.isFinite(value + 1e3 * stdError))) {
      throw target.diagnose
        ? yield* target.diagnose(sampler.draws, batch)
        : new PathwiseError('NUMERICAL', 'A path turned NaN or infinite');
    }

    const paths = pathsIn(shape.count);
    const factor = hasTolerance(effort) ? stillNeeded(statistics, paths) : 0;
    if (factor <= 1) return { statistics, paths, warnings: [] };
    if (shape.count >= shape.limit) return { statistics, paths, warnings: [gaveUp(paths)] };
    first = shape.count;
    shape.count = nextCount(shape, design, factor);
  }
}
