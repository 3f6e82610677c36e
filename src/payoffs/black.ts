// Payoffs at one date when the log spot there is normal with mean m and variance v (Black 1976):
//   P(S > K) = Φ(d),   E[S; S > K] = exp(m + v/2) Φ(d + √v),   d = (m - log K)/√v.
// Given the variance's path, Heston's log spot is normal too (Romano and Touzi 1997).
import { indexOf } from '../base/grid.js';
import type { Path } from '../models/paths/path.js';
import {
  add,
  divide,
  exp,
  multiply,
  multiplyAdd,
  normalCdf,
  sqrt,
  subtract,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Context } from './contract.js';
import { type OptionType, signOf } from './terms.js';

export interface Lognormal {
  mean: Value;
  variance: Value;
}

/** The law of the log spot at each time of the grid. */
type Laws = (index: number) => Lognormal;

/** For each path, by the first step integrated out. A book would else trace it for every payoff. */
const traced = new WeakMap<Path, Map<number, Laws>>();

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
 * The law of the log spot at a time, given what is still simulated. With other factors to simulate,
 * all of the spot's own noise is integrated out. Without, only the last step's is.
 */
export function terminalLaw(path: Path, time: number, { process }: Context): Lognormal {
  const last = indexOf(path.times, time);
  const first = process.factors > 1 ? 0 : last - 1;
  const known = traced.get(path) ?? new Map<number, Laws>();
  const laws = known.get(first) ?? lawsFrom(path, first);
  traced.set(path, known.set(first, laws));
  return laws(last);
}

/** The probability of ending in the money, and the spot's expectation over that event. */
export function inTheMoney(
  type: OptionType,
  strike: number,
  { mean, variance }: Lognormal,
): { probability: Value; asset: Value } {
  const sign = signOf(type);
  const logStrike = Math.log(Math.max(strike, 1e-300));
  if (variance === 0 && typeof mean === 'number') {
    // With nothing left to chance, a spot at the strike is out of the money, not half in it.
    const probability = sign * (mean - logStrike) > 0 ? 1 : 0;
    return { probability, asset: probability * Math.exp(mean) };
  }
  const deviation = multiply(sqrt(add(variance, 1e-200)), sign);
  const distance = divide(subtract(mean, logStrike), deviation);
  const forward = exp(multiplyAdd(variance, 0.5, mean));
  return {
    probability: normalCdf(distance),
    asset: multiply(forward, normalCdf(add(distance, deviation))),
  };
}

export function black(type: OptionType, strike: number, law: Lognormal): Value {
  const { probability, asset } = inTheMoney(type, strike, law);
  return multiply(multiplyAdd(probability, -strike, asset), signOf(type));
}
