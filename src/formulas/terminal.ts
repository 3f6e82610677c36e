// Claims on one price S at one date. With F its forward and X = log(S / F), each is made of two
// probabilities of ending in the money: P under the pricing measure, and Q under the share measure,
// which weights paths by S / F. Cash is worth P, the asset F Q, and an option ±(F Q - K P).
// Source: Geman, El Karoui and Rochet, "Changes of numéraire" (1995).
import { Complex } from '../base/math/complex.js';
import { black } from '../payoffs/black.js';

/** 1 looks upward, as a call does, and -1 downward. */
export type Sign = 1 | -1;
export type Measure = 'pricing' | 'share';

/** The law of X, as the probability that it ends strictly beyond a level. */
export type Tail = (level: number, sign: Sign, measure: Measure) => number;

export interface Terms {
  sign: Sign;
  forward: number;
  strike: number;
}

export function opposite(sign: Sign): Sign {
  return sign > 0 ? -1 : 1;
}

export function lognormalTail(variance: number): Tail {
  return (level, sign, measure) => {
    const { probability, share } = black(sign, 1, 1, variance, -level);
    return (measure === 'share' ? share : probability) as number;
  };
}

/** log E[exp(zX)] = v z(z - 1) / 2, for a lognormal price. */
export function normalCumulant(variance: number, { re, im }: Complex): Complex {
  return new Complex((variance / 2) * (re * (re - 1) - im * im), variance * im * (re - 0.5));
}

export function exerciseProbability(tail: Tail, terms: Terms, measure: Measure): number {
  const { sign, forward, strike } = terms;
  const level = Math.log(strike / forward);
  if (Number.isFinite(level)) return tail(level, sign, measure);
  return sign * (forward - strike) > 0 ? 1 : 0;
}

/** The expected payout of a call or put. */
export function vanilla(tail: Tail, terms: Terms): number {
  const received = terms.forward * exerciseProbability(tail, terms, 'share');
  const paid = terms.strike * exerciseProbability(tail, terms, 'pricing');
  return Math.max(terms.sign * (received - paid), 0);
}

/** `vanilla` for a given variance of log S. */
export function lognormalValue({ sign, forward, strike }: Terms, variance: number): number {
  return Math.max(
    black(sign, forward, strike, variance, Math.log(forward / strike)).value as number,
    0,
  );
}
