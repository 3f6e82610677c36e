// What an equity model expects of its assets between two times. The forwards are exact. The
// variances need only be near, unless the model is `lognormal`.

import { isAfter } from '../base/grid.js';
import { max, multiplyAdd } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Market } from './market/market.js';

export interface Asset {
  market: Market;
  /** A spot S at `from` has the forward `growth S - cash` at `to`, unless a dividend ruins it. */
  growth(from: number, to: number): number;
  cash(from: number, to: number): number;
  /** Of the log return, given the state at `from`. */
  variance(from: number, to: number, state: readonly Value[]): Value;
}

export interface ForwardMoments {
  assets: readonly Asset[];
  correlation: readonly (readonly number[])[];
  /** Today's state. */
  start: readonly number[];
  /** Whether each asset follows Black and Scholes, but for its cash dividends. */
  lognormal: boolean;
  /** The mean of the variance after a time, where that is a state. */
  meanVariance?(variance: Value, time: number): Value;
}

export function assetOf(market: Market, variance: Asset['variance']): Asset {
  const growth = (from: number, to: number): number =>
    Math.exp(market.carry(to) - market.carry(from));
  const cash = (from: number, to: number): number =>
    market.cashDividends
      .filter(({ time }) => isAfter(time, from) && !isAfter(time, to))
      .reduce((total, { time, amount }) => total + amount * growth(time, to), 0);
  return { market, growth, cash, variance };
}

/** For a volatility that does not depend on the state. */
export function knownVariance(total: (time: number) => number): Asset['variance'] {
  return (from, to) => Math.max(0, total(to) - total(from));
}

export function forwardOf(asset: Asset, spot: Value, from: number, to: number): Value {
  const cash = asset.cash(from, to);
  const forward = multiplyAdd(spot, asset.growth(from, to), -cash);
  return cash > 0 ? max(forward, 0) : forward;
}
