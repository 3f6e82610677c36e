// Continuously watched barriers and touches under Black-Scholes. A barrier option is a European one
// with its two exercise probabilities restricted to the paths that hit, or to those that do not.
// All eight kinds of Reiner and Rubinstein, "Breaking down the barriers" (1991), follow from that.

import type { Barrier } from '../payoffs/barrier.js';
import { signOf } from '../payoffs/terms.js';
import type { Touch } from '../payoffs/touch.js';
import type { FlatMarket } from './flat-market.js';
import { hits, type Passage, paidAtHit, survives } from './passage.js';
import { lognormalValue, type Measure, type Sign } from './terminal.js';

interface Watched {
  barrier: number;
  /** 1 for a barrier above the spot. */
  side: Sign;
  maturity: number;
}

/** So small that the formulas return their limit at zero, yet safe to square and divide by. */
const MIN_DEVIATION = 1e-50;

/** The log price, turned over for a barrier below so that every barrier lies above. */
function passageOf(market: FlatMarket, watched: Watched, measure: Measure): Passage {
  const { barrier, side, maturity } = watched;
  const deviation = Math.max(market.volatility * Math.sqrt(maturity), MIN_DEVIATION);
  const convexity = (measure === 'share' ? 0.5 : -0.5) * deviation ** 2;
  return {
    barrier: side * Math.log(Math.max(barrier / market.spot, Number.MIN_VALUE)),
    mean: side * ((market.rate - market.dividend) * maturity + convexity),
    deviation,
  };
}

export function touchValue(market: FlatMarket, payoff: Touch): number {
  const { barrier, direction, cash, maturity } = payoff;
  const side = direction === 'up' ? 1 : -1;
  const passage = passageOf(market, { barrier, side, maturity }, 'pricing');
  return cash * Math.exp(-market.rate * maturity) * (passage.barrier <= 0 ? 1 : hits(passage));
}

export function barrierValue(market: FlatMarket, payoff: Barrier): number {
  const { barrier, knock, strike, maturity, rebate } = payoff;
  const sign = signOf(payoff.type);
  const side = knock.startsWith('up') ? 1 : -1;
  const knocksIn = knock.endsWith('in');
  const watched: Watched = { barrier, side, maturity };
  const discount = Math.exp(-market.rate * maturity);
  const forward = market.spot * Math.exp((market.rate - market.dividend) * maturity);
  const pricing = passageOf(market, watched, 'pricing');
  if (pricing.barrier <= 0) {
    const variance = market.volatility ** 2 * maturity;
    return knocksIn ? discount * lognormalValue({ sign, forward, strike }, variance) : rebate;
  }

  const level = side * Math.log(strike / market.spot);
  const [low, high] = sign === side ? [level, Infinity] : [-Infinity, level];
  const pays = knocksIn ? hits : survives;
  const received = forward * pays(passageOf(market, watched, 'share'), low, high);
  const option = discount * Math.max(sign * (received - strike * pays(pricing, low, high)), 0);
  if (rebate === 0) return option;
  const unitRebate = knocksIn
    ? discount * survives(pricing)
    : paidAtHit(pricing, market.rate * maturity);
  return option + rebate * unitRebate;
}
