// How closely a fit should believe quotes that have no spread to say so. Those that a model made are
// exact, and a surface can pass through them all. Those of a market are rounded or noisy, and a
// surface that followed them would ripple. Sixth differences along a smile tell the two apart, since
// they cancel its shape and keep its noise (Gasser, Sroka and Jennen-Steinmetz 1986 use second ones).
import { timeValue } from '../../formulas/black-inverse.js';
import { type Slice, type Target, volatilityAt } from './slices.js';

/**
 * The miss to expect, in volatility, for noise up to each size. The grades are few and far apart, so
 * that moving one quote hardly ever changes how the others are fitted.
 */
const GRADES = [
  { noise: 4.5e-5, precision: 1e-5 },
  { noise: 1.5e-3, precision: 2e-4 },
  { noise: 8e-3, precision: 2e-3 },
  { noise: Infinity, precision: 1e-2 },
];
const ORDINARY_PRECISION = GRADES[1].precision;

/** The miss to expect of a quote with a spread, or of a rounded price, as a share of its width. */
const SHARE_OF_WIDTH = 1 / 6;

const WINDOW = 7;
/** The lower quartile of |Z|. The upper half of the differences may be the smile's own shape. */
const QUARTILE = 0.319;

function distinct({ targets }: Slice): Target[] {
  return targets.filter(({ strike }, i) => strike !== targets[i - 1]?.strike);
}

function windowsOf(targets: readonly Target[], size: number): Target[][] {
  return targets.slice(size - 1).map((_, i) => targets.slice(i, i + size));
}

/** The divided difference, scaled to have the deviation of one quote's noise. */
function differenceOf(window: readonly Target[]): number {
  const factors = window.map((own) =>
    window.reduce(
      (factor, other) => (other === own ? factor : factor / (own.level - other.level)),
      1,
    ),
  );
  const sum = factors.reduce((total, factor, i) => total + factor * window[i].volatility, 0);
  return Math.abs(sum) / Math.hypot(...factors);
}

/** Whether a butterfly or a calendar spread has a negative price. */
function hasArbitrage(slice: Slice, later: Slice | undefined): boolean {
  const butterflies = windowsOf(distinct(slice), 3).some((window) => {
    const sign = Math.sign(window[1].level) || 1;
    const [low, middle, high] = window.map(({ level, volatility, maturity }) => {
      const strike = Math.exp(level);
      const rest =
        Math.min(strike, 1) * timeValue(Math.abs(level), volatility * Math.sqrt(maturity));
      return { strike, price: Math.max(sign * (1 - strike), 0) + rest };
    });
    const share = (middle.strike - low.strike) / (high.strike - low.strike);
    return middle.price > low.price + share * (high.price - low.price);
  });
  if (butterflies || !later) return butterflies;
  const [first, last] = [later.targets[0], later.targets[later.targets.length - 1]];
  return slice.targets.some(
    ({ level, volatility }) =>
      level >= first.level &&
      level <= last.level &&
      volatility ** 2 * slice.maturity > volatilityAt(later, level) ** 2 * later.maturity,
  );
}

function precisionOf(slices: readonly Slice[]): number {
  const differences = slices
    .flatMap((slice) =>
      windowsOf(
        distinct(slice).filter(({ spread }) => !spread),
        WINDOW,
      ),
    )
    .map(differenceOf)
    .sort((a, b) => a - b);
  if (differences.length === 0) return ORDINARY_PRECISION;
  const noise = differences[differences.length >> 2] / QUARTILE;
  const { precision } = GRADES.find((grade) => noise <= grade.noise) ?? GRADES[1];
  const consistent = !slices.some((slice, i) => hasArbitrage(slice, slices[i + 1]));
  return consistent ? precision : Math.max(precision, ORDINARY_PRECISION);
}

/** Divides each target's weight by the square of the miss to expect of it. */
export function weigh(slices: readonly Slice[]): void {
  const precision = precisionOf(slices);
  for (const target of slices.flatMap(({ targets }) => targets)) {
    const { spread, rounding = 0 } = target;
    const width = spread ? spread[1] - spread[0] : rounding;
    target.weight /= (spread ? ORDINARY_PRECISION : precision) ** 2 + (SHARE_OF_WIDTH * width) ** 2;
  }
}
