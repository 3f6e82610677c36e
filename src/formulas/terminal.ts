// Claims on one price S at one date. With F its forward and X = log(S / F), each is made of two
// probabilities of ending in the money: P under the pricing measure, and Q under the share measure,
// which weights paths by S / F. Cash is worth P, the asset F Q, and an option ±(F Q - K P).
// Source: Geman, El Karoui and Rochet, "Changes of numéraire" (1995).
import { normalCdf } from '../base/math/normal.js';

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
    if (variance === 0) return sign * level < 0 ? 1 : 0;
    const mean = measure === 'share' ? variance / 2 : -variance / 2;
    return normalCdf((sign * (mean - level)) / Math.sqrt(variance));
  };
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

/** Black's formula, undiscounted, for a given variance of log S. */
export function black(terms: Terms, variance: number): number {
  return vanilla(lognormalTail(variance), terms);
}
