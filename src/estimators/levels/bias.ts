// From measured differences between grids to the bias of any grid. If the bias falls as h^p and the
// last halving of the step moved the price by D, then k halvings further on it is
//   |D| / ((2^p - 1) 2^(pk)).
import type { Process, Watch } from '../../models/process.js';
import { schemeName } from '../../models/schemes/scheme.js';

/** What halving the step did to a price. */
export interface Difference {
  value: number;
  stdError: number;
  /** Of its interval, at the job's confidence. */
  halfWidth: number;
}

export interface Bias {
  size: number;
  /** The half-width of the size's own interval. */
  doubt: number;
}

const SLOWEST_ORDER = 0.15;
/** A difference this many standard errors from zero is taken as it is. */
const CLEAR = 6;
/**
 * Where terms in h and h² cancel, a difference vanishes and the bias does not. It is then about
 * this share of the difference before.
 */
const LEAST_SHARE = 1 / 3;

/** The highest order that is believed, whatever the differences suggest. */
export function expectedOrder({ scheme, order }: Process, watches: readonly Watch[]): number {
  const negative = typeof scheme === 'object' ? scheme.negative : undefined;
  // These add variance each time that it reaches zero, and then hardly converge at all.
  if (negative === 'absorption' || negative === 'reflection') return SLOWEST_ORDER;
  if (watches.includes('extreme')) return Math.min(order.weak, 1);
  // Order 1 is what is proved of `qe`. What is seen is nearer to 2.
  return schemeName(scheme) === 'qe' ? 1.75 : Math.min(order.weak, 1.5);
}

/**
 * The order that the last two differences show. Noisy ones change the order that was believed
 * before them no more than they must.
 */
export function orderOf(differences: readonly Difference[], expected: number): number {
  const bounds = ({ value, stdError }: Difference): [number, number] => {
    const size = Math.abs(value);
    return size > CLEAR * stdError ? [size, size] : [size - stdError, size + stdError];
  };
  let order = Math.max(expected, SLOWEST_ORDER);
  for (let i = 1; i < differences.length; i++) {
    const [before, after] = [bounds(differences[i - 1]), bounds(differences[i])];
    if (before[0] > 0) order = Math.max(order, Math.log2(before[0] / after[1]));
    if (after[0] > 0) order = Math.min(order, Math.log2(before[1] / after[0]));
    order = Math.max(Math.min(order, expected), SLOWEST_ORDER);
  }
  return order;
}

/** The bias for each unit of the last difference. `halvings` counts from its finer grid. */
export function remainder(order: number, halvings: number): number {
  return 1 / (2 ** order - 1) / 2 ** (order * halvings);
}

export function biasOf(differences: readonly Difference[], order: number, halvings: number): Bias {
  const last = differences[differences.length - 1];
  const floor = LEAST_SHARE * Math.abs(differences.at(-2)?.value ?? 0);
  const share = remainder(order, halvings);
  return { size: share * Math.max(Math.abs(last.value), floor), doubt: share * last.halfWidth };
}

/** What the bias adds to an interval. Its doubt is independent noise, so that adds in squares. */
export function widening({ size, doubt }: Bias, halfWidth: number): number {
  return size + (Math.hypot(halfWidth, doubt) - halfWidth);
}

/** The share of the allowed error that the bias leaves to the statistical one. */
export function shareLeft({ size, doubt }: Bias, allowed: number): number {
  if (size + doubt === 0) return 1;
  return size + doubt < allowed ? Math.sqrt((1 - size / allowed) ** 2 - (doubt / allowed) ** 2) : 0;
}
