// A model and a scheme together, ready to trace paths. This is all that the rest knows of a model.

import type { Warning } from '../base/errors.js';
import type { Curve } from './market/curves.js';
import { discountingOf, type Market } from './market/market.js';
import type { Noise } from './noise/noise.js';
import { tracePath } from './paths/dynamics.js';
import { traceEquity } from './paths/equity.js';
import type { Path } from './paths/path.js';
import type { ChosenScheme, Order, Scheme } from './schemes/scheme.js';

/** What a payoff follows between the times of the grid. */
export type Watch = 'extreme' | 'average' | 'log-average';

export interface Process {
  scheme: Scheme;
  order: Order;
  /** Of the states, as users see them. */
  names: readonly string[];
  /** How many of the first states are assets that a spread or a basket may combine. */
  assets: number;
  /** Whether the underlying is a price, which is never negative. */
  positive: boolean;
  /** The independent Brownian motions. */
  factors: number;
  /** The unit vector that combines the factors into the underlying's own Brownian motion. */
  loadings?: readonly number[];
  /** Whether `Path.steer` may be used. */
  conditional: boolean;
  warnings: readonly Warning[];
  /** Whether the step size leaves no bias in a payoff that watches these. */
  isExact(watches: readonly Watch[]): boolean;
  /** The dates that the grid must hold. */
  dates(watches: readonly Watch[]): readonly number[];
  /** The default step. */
  longestStep(maturity: number, watches: readonly Watch[]): number;
  trace(times: readonly number[], noise: Noise): Path;
  /** The mean of each asset at a time, if it is known for the process as simulated. */
  means?(time: number): readonly number[];
  /** Whether the underlying's second moment is infinite by then. */
  explodes?(time: number): boolean;
}

export interface EquityTraits
  extends Pick<Process, 'names' | 'loadings' | 'longestStep' | 'explodes' | 'warnings'> {
  /** Where the model's own coefficients change. */
  knots?: readonly number[];
  /** Whether the log spot within a step, given its ends, is truly a Brownian bridge. */
  exactBridge: boolean;
}

/** The process of a single asset in its market. */
export function equityProcess(
  market: Market,
  { scheme, order, dynamics }: ChosenScheme,
  traits: EquityTraits,
): Process {
  const dividendDates = market.cashDividends.map(({ time }) => time);
  const proportional = dividendDates.length === 0;
  const exact = dynamics.exact === true;
  return {
    scheme,
    order,
    names: traits.names,
    assets: 1,
    positive: true,
    factors: dynamics.factors,
    loadings: traits.loadings,
    conditional: dynamics.conditional === true && proportional,
    warnings: [...market.warnings, ...traits.warnings],
    isExact: (watches) =>
      exact && (watches.length === 0 || (traits.exactBridge && !watches.includes('average'))),
    // A bridge needs constant coefficients within its step.
    dates: (watches) =>
      watches.length > 0
        ? [...dividendDates, ...market.knots, ...(traits.knots ?? [])]
        : dividendDates,
    longestStep: traits.longestStep,
    trace: (times, noise) => traceEquity(market, dynamics, times, noise),
    means:
      dynamics.martingale && proportional
        ? (time) => [market.spot * Math.exp(market.carry(time))]
        : undefined,
    explodes: traits.explodes,
  };
}

export interface PlainTraits
  extends Pick<Process, 'names' | 'positive' | 'loadings' | 'longestStep' | 'means' | 'explodes'>,
    Partial<Pick<Process, 'assets' | 'warnings'>> {
  /** Whether the first state within a step, given its ends, is truly a Brownian bridge. */
  exactBridge?: boolean;
}

/** A process in linear coordinates that has no market: `rate` only discounts. */
export function plainProcess(
  rate: Curve,
  { scheme, order, dynamics }: ChosenScheme,
  { exactBridge = false, assets = 1, warnings = [], ...traits }: PlainTraits,
): Process {
  const discounting = discountingOf(rate);
  return {
    ...traits,
    scheme,
    order,
    assets,
    factors: dynamics.factors,
    conditional: false,
    warnings: [...discounting.warnings, ...warnings],
    isExact: (watches) => dynamics.exact === true && (watches.length === 0 || exactBridge),
    // A rebate paid at the hit is discounted at a constant rate within its step.
    dates: (watches) => (watches.includes('extreme') ? discounting.knots : []),
    trace: (times, noise) => tracePath(dynamics, discounting.discount, times, noise),
  };
}
