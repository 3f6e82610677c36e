// The option to exchange one asset for another is Black's formula on their ratio.
// Source: Margrabe, "The value of an option to exchange one asset for another" (1978).

import { mergeDates } from '../base/grid.js';
import { integrateVariance } from '../models/market/curves.js';
import { marketOf } from '../models/market/market.js';
import { type MultiBlackScholes, marginal } from '../models/multi-black-scholes.js';
import type { Spread } from '../payoffs/spread.js';
import { signOf } from '../payoffs/terms.js';
import { lognormalValue } from './terminal.js';

/** Of log(S₀/S₁), summed over the periods in which both volatilities are constant. */
function ratioVariance({ assets, correlation }: MultiBlackScholes, maturity: number): number {
  const totals = [0, 1].map((i) =>
    integrateVariance(assets[i].volatility, `model.assets[${i}].volatility`),
  );
  const times = mergeDates(maturity, [...totals[0].knots, ...totals[1].knots]);
  const apart = Math.max(1 - correlation[0][1], 0);
  let variance = 0;
  for (let i = 1; i < times.length; i++) {
    const [a, b] = totals.map(({ to }) => Math.sqrt(Math.max(0, to(times[i]) - to(times[i - 1]))));
    variance += (a - b) ** 2 + 2 * apart * a * b;
  }
  return variance;
}

export function exchangeValue(model: MultiBlackScholes, payoff: Spread): number | undefined {
  const { type, strike, maturity } = payoff;
  if (strike !== 0) return undefined;
  const [received, given] = [0, 1].map((index) => {
    const market = marketOf(marginal(model, index));
    return market.spot * Math.exp(market.carry(maturity)) * market.discount(maturity);
  });
  const terms = { sign: signOf(type), forward: received, strike: given };
  return lognormalValue(terms, ratioVariance(model, maturity));
}
