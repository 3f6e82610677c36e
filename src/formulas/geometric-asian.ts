// Geometric Asians under Black-Scholes. The logarithm of the average G is normal, so a fixed strike
// is Black's formula on G, and a floating one is the option to exchange G for the final price.
// Source: Kemna and Vorst, "A pricing method for options based on average asset values" (1990).

import type { BlackScholes } from '../models/black-scholes.js';
import { integrateVariance } from '../models/market/curves.js';
import { type Market, marketOf } from '../models/market/market.js';
import type { Asian } from '../payoffs/asian.js';
import { datesOf, signOf } from '../payoffs/terms.js';
import { isFlat } from './flat-market.js';
import { lognormalValue } from './terminal.js';

interface Average {
  forward: number;
  /** Of log G. */
  variance: number;
  /** Of log(S(T) / G). */
  gapVariance: number;
}

function discreteAverage(model: BlackScholes, market: Market, payoff: Asian): Average {
  const { fixings, pastFixings = [], maturity } = payoff;
  const totalVariance = integrateVariance(model.volatility, 'model.volatility');
  const times = datesOf(fixings, maturity, 'payoff.fixings');
  const count = times.length + pastFixings.length;
  let logSum = pastFixings.reduce((sum, fixing) => sum + Math.log(fixing / market.spot), 0);
  let variance = 0;
  let gapVariance = 0;
  let accrued = 0;
  for (let index = 0; index < times.length; index++) {
    const total = Math.max(totalVariance.to(times[index]), accrued);
    // The move since the last fixing enters this fixing and every later one.
    const weight = (times.length - index) / count;
    variance += weight ** 2 * (total - accrued);
    gapVariance += (1 - weight) ** 2 * (total - accrued);
    logSum += market.carry(times[index]) - total / 2;
    accrued = total;
  }
  gapVariance += Math.max(totalVariance.to(maturity) - accrued, 0);
  return { forward: market.spot * Math.exp(logSum / count + variance / 2), variance, gapVariance };
}

function continuousAverage(model: BlackScholes, maturity: number): Average | undefined {
  if (!isFlat(model)) return undefined;
  const total = model.volatility ** 2 * maturity;
  const growth = ((model.rate - model.dividend) * maturity) / 2 - total / 12;
  return { forward: model.spot * Math.exp(growth), variance: total / 3, gapVariance: total / 3 };
}

export function geometricAsianValue(model: BlackScholes, payoff: Asian): number | undefined {
  const { strike, maturity } = payoff;
  const market = marketOf(model);
  const average =
    payoff.fixings === 'continuous'
      ? continuousAverage(model, maturity)
      : discreteAverage(model, market, payoff);
  if (!average) return undefined;
  const sign = signOf(payoff.type);
  const forward = market.spot * Math.exp(market.carry(maturity));
  const payout =
    strike === 'floating'
      ? lognormalValue({ sign, forward, strike: average.forward }, average.gapVariance)
      : lognormalValue({ sign, forward: average.forward, strike }, average.variance);
  return market.discount(maturity) * payout;
}
