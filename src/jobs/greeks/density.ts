// A scenario's path made to pass through the states of another path, and its density there.

import { invert } from '../../base/math/invert.js';
import { type Noise, pseudoRandom } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import {
  add,
  divide,
  log,
  multiply,
  multiplyAdd,
  sqrt,
  square,
  subtract,
  sum,
  weightedSum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';

export interface Held {
  path: Path;
  /** -2 log of the density, less a constant. */
  deviance: Value;
}

/** Only the first `steps` are held. After them, the same draws must give the same states. */
export type Holder = (original: Path, steps: number) => Held;

/** Each step inverts a matrix of this order. */
const MAX_GAUSSIAN_STATES = 16;

/** By the normal law of the log spot, given the variance and the jumps. */
function bySteering({ process, times }: Plan): Holder {
  return (original, steps) => {
    let deviance: Value = 0;
    const free = process.trace(times, original.noise);
    const path = free.steer?.(({ step, mean, variance, normal }) => {
      if (step >= steps) return multiply(sqrt(variance), normal);
      const offset = subtract(original.logSpot(step + 1), mean);
      deviance = add(deviance, add(divide(square(offset), variance), log(variance)));
      return offset;
    });
    return { path: path ?? free, deviance };
  };
}

/**
 * For states, or logs of prices, that step as y' - m' = a (y - m) + B Z with m, a and B known. The
 * mean m and the columns of B are read from paths whose draws are constants.
 */
function byGaussianLaw(
  { process, times }: Plan,
  decayOver: (duration: number) => number,
): Holder | undefined {
  const { factors, names } = process;
  if (factors !== names.length || factors > MAX_GAUSSIAN_STATES) return undefined;
  const coordinates = (path: Path, index: number): Value[] =>
    path.state(index).map((x) => (process.equity ? log(x) : x));
  const decay = (step: number): number => decayOver(times[step + 1] - times[step]);

  const along = (axis: number): Path =>
    process.trace(times, { ...pseudoRandom(factors), increment: (_, j) => Number(j === axis) });
  const [centre, ...axes] = [-1, ...names.keys()].map(along);
  const shocks = (step: number, from: Path, to: Path): Value[] => {
    const [before, after] = [from, to].map((path, k) => {
      const means = coordinates(centre, step + k);
      return coordinates(path, step + k).map((y, i) => subtract(y, means[i]));
    });
    return after.map((deviation, i) => multiplyAdd(before[i], -decay(step), deviation));
  };
  const laws = times.slice(1).flatMap((_, step) => {
    const columns = axes.map((axis) => shocks(step, axis, axis) as number[]);
    return invert(names.map((_, i) => columns.map((column) => column[i]))) ?? [];
  });
  if (laws.length < times.length - 1) return undefined;

  return (original, steps) => {
    const draws = laws.slice(0, steps).map(({ inverse }, step) => {
      const needed = shocks(step, step === 0 ? centre : original, original);
      return inverse.map((row) => weightedSum(row, needed));
    });
    const noise: Noise = {
      ...original.noise,
      increment: (step, factor) => draws[step]?.[factor] ?? original.noise.increment(step, factor),
    };
    const terms = draws.map((z, step) => add(sum(z.map(square)), 2 * laws[step].logDeterminant));
    return { path: process.trace(times, noise), deviance: sum(terms) };
  };
}

/** For a process that is `conditional` or Gaussian. Undefined if its steps have no density. */
export function holderOf(plan: Plan): Holder | undefined {
  const { gaussianDecay } = plan.process;
  return gaussianDecay ? byGaussianLaw(plan, gaussianDecay) : bySteering(plan);
}
