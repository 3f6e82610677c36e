// Europeans and digitals on one asset. They see only the forward, the discount factor and the law
// of the price at maturity, so they are exact under curves.

import { isAfter } from '../base/grid.js';
import type { BlackScholes } from '../models/black-scholes.js';
import type { Heston } from '../models/heston.js';
import type { Bates, Merton } from '../models/jump-diffusion.js';
import { integrateVariance } from '../models/market/curves.js';
import { type MarketFields, marketOf } from '../models/market/market.js';
import type { Digital } from '../payoffs/digital.js';
import type { European } from '../payoffs/european.js';
import { signOf } from '../payoffs/terms.js';
import { hestonTail, hestonVanilla } from './heston.js';
import { jumpsUpTo, jumpTail } from './jumps.js';
import { exerciseProbability, lognormalTail, type Tail, vanilla } from './terminal.js';

export type Equity = BlackScholes | Heston | Merton | Bates;

/** After a cash dividend the price is no longer proportional to the spot, as every formula needs. */
export function paysCashBy({ cashDividends = [] }: MarketFields, horizon: number): boolean {
  return cashDividends.some(({ time, amount }) => amount > 0 && !isAfter(time, horizon));
}

function diffusionTail(model: Equity, time: number): (addedVariance: number) => Tail {
  if ('v0' in model) return (added) => hestonTail(model, time, added);
  const variance = integrateVariance(model.volatility, 'model.volatility').to(time);
  return (added) => lognormalTail(variance + added);
}

export function terminalValue(model: Equity, payoff: European | Digital): number | undefined {
  const { strike, maturity } = payoff;
  const market = marketOf(model);
  const discount = market.discount(maturity);
  const forward = market.spot * Math.exp(market.carry(maturity));
  const terms = { sign: signOf(payoff.type), forward, strike };
  if (payoff.kind === 'european' && 'v0' in model) {
    const jumps = 'jumps' in model ? jumpsUpTo(model.jumps, maturity) : undefined;
    const payout = hestonVanilla(model, jumps?.expected ? jumps : undefined, maturity, terms);
    if (payout !== undefined) return discount * payout;
  }

  const diffusion = diffusionTail(model, maturity);
  const tail = 'jumps' in model ? jumpTail(model.jumps, maturity, diffusion) : diffusion(0);
  if (!tail) return undefined;
  if (payoff.kind === 'european') return discount * vanilla(tail, terms);
  return payoff.pays === 'cash'
    ? discount * payoff.cash * exerciseProbability(tail, terms, 'pricing')
    : discount * forward * exerciseProbability(tail, terms, 'share');
}
