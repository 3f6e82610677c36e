// A forward start under Black-Scholes. On its start date it is worth the spot times an option on a
// unit of it, whose price is known today. Source: Rubinstein, "Pay now, choose later" (1991).

import type { BlackScholes } from '../models/black-scholes.js';
import { integrateVariance } from '../models/market/curves.js';
import { marketOf } from '../models/market/market.js';
import type { ForwardStart } from '../payoffs/forward-start.js';
import { signOf } from '../payoffs/terms.js';
import { lognormalValue } from './terminal.js';

export function forwardStartValue(model: BlackScholes, payoff: ForwardStart): number {
  const { type, start, moneyness, maturity } = payoff;
  const market = marketOf(model);
  const variance = integrateVariance(model.volatility, 'model.volatility');
  const forwardTo = (time: number): number => market.spot * Math.exp(market.carry(time));
  const terms = {
    sign: signOf(type),
    forward: forwardTo(maturity),
    strike: moneyness * forwardTo(start),
  };
  const remaining = Math.max(variance.to(maturity) - variance.to(start), 0);
  return market.discount(maturity) * lognormalValue(terms, remaining);
}
