// Geometric Asians under Black-Scholes. The logarithm of the average G is normal, so a fixed strike
// is Black's formula on G, and a floating one is the option to exchange G for the final price.
// Source: Kemna and Vorst, "A pricing method for options based on average asset values" (1990).
import type { FlatMarket } from './flat-market.js';
import { black, type Sign } from './terminal.js';

/** A price whose logarithm has independent normal increments. */
export interface Lognormal {
  spot: number;
  /** log(forward / spot) */
  carry(time: number): number;
  variance(time: number): number;
}

export interface Average {
  forward: number;
  /** Of log G. */
  variance: number;
  /** Of log(S(T) / G). */
  gapVariance: number;
}

/** `times` must be in order, and none after maturity. */
export function discreteAverage(
  price: Lognormal,
  {
    times,
    past,
    maturity,
  }: { times: readonly number[]; past: readonly number[]; maturity: number },
): Average {
  const count = times.length + past.length;
  let logSum = 0;
  for (const fixing of past) logSum += Math.log(fixing / price.spot);
  let variance = 0;
  let gapVariance = 0;
  let accrued = 0;
  for (let index = 0; index < times.length; index++) {
    const total = price.variance(times[index]);
    // The move since the last fixing enters this fixing and every later one.
    const weight = (times.length - index) / count;
    variance += weight ** 2 * (total - accrued);
    gapVariance += (1 - weight) ** 2 * (total - accrued);
    logSum += price.carry(times[index]) - total / 2;
    accrued = total;
  }
  gapVariance += Math.max(price.variance(maturity) - accrued, 0);
  return { forward: price.spot * Math.exp(logSum / count + variance / 2), variance, gapVariance };
}

export function continuousAverage(market: FlatMarket, maturity: number): Average {
  const total = market.volatility ** 2 * maturity;
  const growth = ((market.rate - market.dividend) * maturity) / 2 - total / 12;
  return { forward: market.spot * Math.exp(growth), variance: total / 3, gapVariance: total / 3 };
}

/** The expected payout. `forward` is that of the price at maturity. */
export function geometricAsian(
  average: Average,
  { sign, strike, forward }: { sign: Sign; strike: number | 'floating'; forward: number },
): number {
  return strike === 'floating'
    ? black({ sign, forward, strike: average.forward }, average.gapVariance)
    : black({ sign, forward: average.forward, strike }, average.variance);
}
