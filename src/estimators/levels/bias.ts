// From measured differences between grids to the bias of any grid. If the bias falls as h^p and the
// last halving of the step moved the price by D, then k halvings further on it is
//   |D| / ((2^p - 1) 2^(pk)).
import { fitRate } from '../../base/math/rates.js';
import type { Statistic } from '../statistic.js';

/** What halving the step did to a price. */
type Difference = Pick<Statistic, 'value' | 'stdError'>;

export interface Bias {
  size: number;
  /** Of the size's own interval. */
  halfWidth: number;
}

/** A limit, at which a bias is already nine times the last difference. */
const SLOWEST_ORDER = 0.15;
/** Six standard errors from zero, a difference moves the order by a quarter at most: log₂(7/6). */
const CLEAR = 6;
/**
 * Where terms in h and h² cancel, a difference vanishes and the bias does not. It is then a third
 * of the difference before.
 */
const LEAST_SHARE = 1 / 3;

/** The order to report: a fit to the `last` errors that stand three standard errors from zero. */
export function fittedOrder(
  errors: readonly (Difference & { steps: number })[],
  last = Infinity,
): number | undefined {
  const clear = errors.filter(({ value, stdError }) => Math.abs(value) > 3 * stdError);
  return fitRate(clear.slice(-last).map(({ steps, value }) => ({ steps, size: Math.abs(value) })));
}

/**
 * The order to rely on: that of the last two differences, and never above the expected one. Noisy
 * differences change the order that was believed before them no more than they must.
 */
export function orderOf(
  differences: readonly Difference[],
  expected: number,
  slowest = SLOWEST_ORDER,
): number {
  const bounds = ({ value, stdError }: Difference): [number, number] => {
    const size = Math.abs(value);
    return size > CLEAR * stdError ? [size, size] : [size - stdError, size + stdError];
  };
  let order = expected;
  for (let i = 1; i < differences.length; i++) {
    const [before, after] = [bounds(differences[i - 1]), bounds(differences[i])];
    if (before[0] > 0) order = Math.max(order, Math.log2(before[0] / after[1]));
    if (after[0] > 0) order = Math.min(order, Math.log2(before[1] / after[0]));
    order = Math.min(Math.max(order, slowest), expected);
  }
  return order;
}

/** The bias for each unit of the last difference. `halvings` counts from its finer grid. */
export function remainder(order: number, halvings: number): number {
  return 1 / (2 ** order - 1) / 2 ** (order * halvings);
}

/** `halfWidth` is that of the last difference. */
export function biasOf(
  differences: readonly Difference[],
  order: number,
  halvings: number,
  halfWidth: number,
): Bias {
  const [last, before = 0] = differences.map(({ value }) => Math.abs(value)).reverse();
  const share = remainder(order, halvings);
  return { size: share * Math.max(last, LEAST_SHARE * before), halfWidth: share * halfWidth };
}

/** What the bias adds to an interval. Its own noise is independent, so that adds in squares. */
export function widening(bias: Bias, halfWidth: number): number {
  return bias.size + (Math.hypot(halfWidth, bias.halfWidth) - halfWidth);
}

/** The share of the allowed error that the bias leaves to the statistical one. */
export function shareLeft({ size, halfWidth }: Bias, allowed: number): number {
  if (size + halfWidth === 0) return 1;
  if (size + halfWidth >= allowed) return 0;
  return Math.sqrt((1 - size / allowed) ** 2 - (halfWidth / allowed) ** 2);
}
