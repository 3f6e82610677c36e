// The volatility at which an American option has a given price. Each round takes the premium for
// early exercise at the latest volatility out of the price, and inverts Black's formula on the rest.
// The secant method makes that superlinear, and a bracket keeps it safe where the price is flat.

import { type AmericanTerms, americanValue } from './american.js';
import { impliedDeviation } from './black-inverse.js';
import type { FlatMarket } from './flat-market.js';

const MAX_DEVIATION = 20;
const MAX_ROUNDS = 60;
/** Of the volatility, relative. The formula itself is no more precise. */
const SETTLED = 1e-8;

/** The option must have a formula, and `price` must lie above its value at zero volatility. */
export function americanVolatility(
  market: Omit<FlatMarket, 'volatility'>,
  terms: AmericanTerms,
  price: number,
): number {
  const { spot, rate, dividend } = market;
  const { type, maturity } = terms;
  const forward = spot * Math.exp(-dividend * maturity);
  const strike = terms.strike * Math.exp(-rate * maturity);
  const floor = Math.max(type === 'call' ? forward - strike : strike - forward, 0);
  const root = Math.sqrt(maturity);
  const distance = Math.abs(Math.log(strike / forward));
  // Prices are compared as if they were European volatilities, in which they are nearly linear.
  const asVolatility = (value: number): number => {
    const share = (value - floor) / Math.min(forward, strike);
    if (share >= 1) return (MAX_DEVIATION * share) / root;
    return share > 0 ? impliedDeviation(distance, share) / root : 0;
  };

  const target = asVolatility(price);
  let [low, high] = [0, MAX_DEVIATION / root];
  let volatility = Math.min(target, high / 4);
  let last = { volatility: 0, miss: -target };
  for (let round = 0; round < MAX_ROUNDS && high - low > SETTLED * high; round++) {
    const value = americanValue({ spot, rate, dividend, volatility }, terms) as number;
    const miss = asVolatility(value) - target;
    if (miss < 0) low = volatility;
    else high = volatility;
    const step = (miss * (volatility - last.volatility)) / (last.miss - miss);
    if (Math.abs(step) <= SETTLED * volatility) return volatility + step;
    last = { volatility, miss };
    volatility += step;
    if (!(volatility > low && volatility < high)) volatility = (low + high) / 2;
  }
  return volatility;
}
