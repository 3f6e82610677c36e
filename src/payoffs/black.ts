// Options on a lognormal price with forward F and log variance v (Black 1976), and on a normal one
// with mean m and deviation s (Bachelier 1900). Neither is discounted. For a call:
//   F Φ(d + √v) - K Φ(d),   d = log(F/K)/√v - √v/2;
//   (m - K) Φ(d) + s φ(d),   d = (m - K)/s.
// On plain numbers they give plain numbers, so the closed forms use them too.

import {
  add,
  divide,
  less,
  multiply,
  multiplyAdd,
  normalCdf,
  normalDensity,
  sqrt,
} from '../program/arithmetic.js';
import { isConstant, type Value } from '../program/graph.js';

export interface Black {
  value: Value;
  /** Of ending in the money. */
  probability: Value;
  /** The same with paths weighted by the price, which is the size of the delta. */
  share: Value;
  /** The price's expectation over that event. */
  asset: Value;
}

/** `sign` is 1 for a call and -1 for a put. `moneyness` is log(F/K), which callers know best. */
export function black(
  sign: number,
  forward: Value,
  strike: number,
  variance: Value,
  moneyness: Value,
): Black {
  const deviation = multiply(sqrt(add(variance, 1e-200)), sign);
  const distance = multiplyAdd(moneyness, divide(1, deviation), multiply(deviation, -0.5));
  // With nothing left to chance, a price at the strike is out of the money, not half in it.
  const certain = variance === 0 && isConstant(moneyness);
  const probability = certain ? less(0, multiply(moneyness, sign)) : normalCdf(distance);
  const share = certain ? probability : normalCdf(add(distance, deviation));
  const asset = multiply(forward, share);
  return {
    value: multiply(multiplyAdd(probability, -strike, asset), sign),
    probability,
    share,
    asset,
  };
}

/** `excess` is how far the mean is in the money. The option is worth excess × probability + timeValue. */
export function bachelier(
  excess: Value,
  deviation: Value,
): { probability: Value; timeValue: Value } {
  if (deviation === 0) return { probability: less(0, excess), timeValue: 0 };
  const distance = divide(excess, deviation);
  return {
    probability: normalCdf(distance),
    timeValue: multiply(deviation, normalDensity(distance)),
  };
}
