// What a fit aims at: European implied volatilities, maturity by maturity.
import type { VolatilityQuote } from './quotes.js';

export interface Target extends VolatilityQuote {
  /** log(K / F). */
  level: number;
  /** One over the square of the miss that is expected of it. */
  weight: number;
  /** The volatilities of its bid and its ask. */
  spread?: readonly [number, number];
  /** For a price with no spread: the volatility that two ticks of it are worth. */
  rounding?: number;
}

export interface Slice {
  maturity: number;
  forward: number;
  /** In order of strike. */
  targets: Target[];
}

/** The volatility of a slice at a log strike: linear between its quotes, and flat outside them. */
export function volatilityAt({ targets }: Slice, level: number): number {
  const next = targets.findIndex((target) => target.level > level);
  if (next <= 0) return targets[next === 0 ? 0 : targets.length - 1].volatility;
  const [low, high] = [targets[next - 1], targets[next]];
  const share = (level - low.level) / (high.level - low.level);
  return low.volatility + share * (high.volatility - low.volatility);
}
