// The option to exchange one asset for another is Black's formula on their ratio.
// Source: Margrabe, "The value of an option to exchange one asset for another" (1978).
import { marketOf } from '../market/market.js';
import type { BlackScholes } from '../models/black-scholes.js';
import type { MultiBlackScholes, Spread } from './models.js';
import { black, signOf } from './terminal.js';

/** One asset of several, seen alone. */
export function marginal({ rate, assets }: MultiBlackScholes, index: number): BlackScholes {
  return { kind: 'black-scholes', rate, ...assets[index] };
}

export function exchangeValue(model: MultiBlackScholes, payoff: Spread): number | undefined {
  const { type, strike, maturity } = payoff;
  const [first, second] = model.assets.map(({ volatility }) => volatility);
  if (strike !== 0 || typeof first !== 'number' || typeof second !== 'number') return undefined;
  const [received, given] = [0, 1].map((index) => {
    const market = marketOf(marginal(model, index));
    return market.spot * Math.exp(market.carry(maturity)) * market.discount(maturity);
  });
  const apart = Math.max(1 - model.correlation[0][1], 0);
  const variance = ((first - second) ** 2 + 2 * apart * first * second) * maturity;
  return black({ sign: signOf(type), forward: received, strike: given }, variance);
}
