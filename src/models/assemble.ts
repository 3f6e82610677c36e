// Makes a Process out of a scheme and what a model says of itself.

import type { Value } from '../program/graph.js';
import type { ForwardMoments } from './forward-moments.js';
import type { Lifted } from './inputs.js';
import type { Curve } from './market/curves.js';
import { discountingOf, forwardAt, type Market } from './market/market.js';
import { tracePath } from './paths/trace.js';
import type { Process, Watch } from './process.js';
import { type ChosenScheme, schemeName } from './schemes/scheme.js';

/** Euler steps that absorb or reflect add variance each time that it reaches zero. */
const REFLECTED_ORDER = 0.15;

function expectedOrder({ scheme, order }: ChosenScheme, watches: readonly Watch[]): number {
  const negative = typeof scheme === 'object' ? scheme.negative : undefined;
  if (negative === 'absorption' || negative === 'reflection') return REFLECTED_ORDER;
  if (watches.includes('extreme')) return Math.min(order.weak, 1);
  // Order 1 is what is proved of `qe`. What is seen is nearer to 2.
  return schemeName(scheme) === 'qe' ? 1.75 : Math.min(order.weak, 1.5);
}

type Declared = 'names' | 'loadings' | 'regularity' | 'longestStep' | 'parameters';

export interface EquityTraits
  extends Pick<
    Process,
    Declared | 'jumps' | 'arrivals' | 'explodes' | 'warnings' | 'proxy' | 'levelScheme'
  > {
  /** Where the model's own coefficients change. */
  knots?: readonly number[];
  /** Whether the log spot within a step, given its ends, is truly a Brownian bridge. */
  exactBridge: boolean;
  forwardMoments(): ForwardMoments;
}

/** A single asset in its market. A model that adds to another starts from its parts. */
export interface EquityParts {
  market: Market<Value>;
  chosen: ChosenScheme;
  traits: EquityTraits;
}

export function equityProcess({ market, chosen, traits }: EquityParts): Process {
  const { scheme, order, dynamics } = chosen;
  const dividendDates = market.cashDividends.map(({ time }) => time);
  const proportional = dividendDates.length === 0;
  const exact = dynamics.exact === true;
  // A plain key comes first, for the reason that `extended` gives.
  return {
    scheme,
    ...traits,
    order,
    assets: 1,
    positive: true,
    equity: true,
    factors: dynamics.factors,
    conditional: dynamics.conditional === true && proportional,
    cashDividends: market.cashDividends,
    warnings: [...market.warnings, ...traits.warnings],
    isExact: (watches) =>
      exact && (watches.length === 0 || (traits.exactBridge && !watches.includes('average'))),
    expectedOrder: (watches) => expectedOrder(chosen, watches),
    // A bridge needs constant coefficients within its step.
    dates: (watches) =>
      watches.length > 0
        ? [...dividendDates, ...market.knots, ...(traits.knots ?? [])]
        : dividendDates,
    trace: (times, noise) => tracePath(market, dynamics, times, noise),
    means: dynamics.martingale && proportional ? (time) => [forwardAt(market, time)] : undefined,
  };
}

interface PlainTraits
  extends Pick<Process, Declared | 'positive' | 'means' | 'gaussianDecay' | 'blame'>,
    Partial<Pick<Process, 'assets' | 'warnings'>> {
  /** Whether the first state within a step, given its ends, is truly a Brownian bridge. */
  exactBridge?: boolean;
}

/** A process in linear coordinates that has no market: `rate` only discounts. */
export function plainProcess(
  rate: Lifted<Curve>,
  chosen: ChosenScheme,
  { exactBridge = false, assets = 1, warnings = [], ...traits }: PlainTraits,
): Process {
  const { scheme, order, dynamics } = chosen;
  const discounting = discountingOf(rate);
  const market = { spot: 1, carry: () => 0, discount: discounting.discount, cashDividends: [] };
  return {
    ...traits,
    scheme,
    order,
    assets,
    equity: false,
    factors: dynamics.factors,
    conditional: false,
    jumps: false,
    cashDividends: [],
    warnings: [...discounting.warnings, ...warnings],
    explodes: () => false,
    isExact: (watches) => dynamics.exact === true && (watches.length === 0 || exactBridge),
    expectedOrder: (watches) => expectedOrder(chosen, watches),
    // A rebate paid at the hit is discounted at a constant rate within its step.
    dates: (watches) => (watches.includes('extreme') ? discounting.knots : []),
    trace: (times, noise) => tracePath(market, dynamics, times, noise),
  };
}
