// The normal law of the log spot at a date, given what is still simulated. Given the variance's path,
// Heston's log spot is normal too (Romano and Touzi 1997).

import { indexOf } from '../base/grid.js';
import { remembered } from '../base/remembered.js';
import { safeLog } from '../models/paths/dynamics.js';
import type { Path } from '../models/paths/path.js';
import { add, exp, multiply, multiplyAdd, sqrt, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type Black, black } from './black.js';
import type { Context } from './contract.js';
import { type OptionType, signOf } from './terms.js';

interface Lognormal {
  mean: Value;
  variance: Value;
}

/** The law of the log spot at each time of the grid. */
type Laws = (index: number) => Lognormal;

function lawsFrom(path: Path, first: number): Laws {
  const variances: Value[] = [];
  const centre = path.steer?.(({ step, variance, normal }) => {
    if (step < first) return multiply(sqrt(variance), normal);
    variances[step + 1] = add(variances[step] ?? 0, variance);
    return 0;
  });
  return (index) => ({ mean: (centre ?? path).logSpot(index), variance: variances[index] ?? 0 });
}

/**
 * The laws of each path, by the first step that is integrated out. Without this cache, a book would
 * trace them again for every payoff.
 */
const lawsOn = remembered(
  (path: Path) => remembered((first: number) => lawsFrom(path, first)),
  new WeakMap(),
);

/**
 * The laws up to a time. With other factors to simulate, all of the spot's own noise is integrated
 * out. Without, only that of the last step before the time is.
 */
export function lawsUpTo(path: Path, time: number, { process }: Pick<Context, 'process'>): Laws {
  return lawsOn(path)(process.factors > 1 ? 0 : indexOf(path.times, time) - 1);
}

export function terminalLaw(
  path: Path,
  time: number,
  context: Pick<Context, 'process'>,
): Lognormal {
  return lawsUpTo(path, time, context)(indexOf(path.times, time));
}

/** The mean at a time of what `under` gives for a lognormal spot, summed over any jumps left out. */
export function meanAt(
  path: Path,
  time: number,
  context: Pick<Context, 'process'>,
  under: (law: Lognormal) => Value,
): Value {
  if (!path.jumpless) return under(terminalLaw(path, time, context));
  const { mean, variance } = terminalLaw(path.jumpless.path, time, context);
  return path.jumpless.outcomes(time).reduce<Value>((total, jumps) => {
    const law = { mean: add(mean, jumps.mean), variance: add(variance, jumps.variance) };
    return multiplyAdd(under(law), jumps.probability, total);
  }, 0);
}

export function underLaw(type: OptionType, strike: number, { mean, variance }: Lognormal): Black {
  const logForward = multiplyAdd(variance, 0.5, mean);
  return black(
    signOf(type),
    exp(logForward),
    strike,
    variance,
    subtract(logForward, safeLog(strike)),
  );
}
