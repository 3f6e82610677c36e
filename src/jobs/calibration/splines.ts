// The shape of a fitted local volatility surface. Each row of it is exp of a cubic spline in
//   y = 2 asinh(log(S / F) / 2s),   where s is the deviation of log S at the row's maturity,
// which counts deviations near the money and stretches in the wings. Roughness is measured on the
// splines' coefficients, as in Eilers and Marx, "Flexible smoothing with B-splines and penalties" (1996).
import { medianOf } from '../../base/math/mean.js';
import type { Combination } from './family.js';
import { type Slice, volatilityAt } from './slices.js';

export interface Row {
  /**
   * Midway to its maturity from the one before. A row at the maturity itself would share each
   * period's variance equally with its neighbour, and the two would seesaw.
   */
  time: number;
  slice: Slice;
  deviation: number;
  /** Its coefficients are the unknowns from `first` on, and stand `spacing` apart from y = `low`. */
  first: number;
  count: number;
  low: number;
  spacing: number;
}

/** These two bound the size of the normal equations. */
const MAX_ROWS = 24;
const MAX_COEFFICIENTS = 32;
/** In y. Knots need be no closer than the quotes are, or than the penalty lets the quotes be felt. */
const SPACING = { most: 0.4, ofQuotes: 0.7, atUnitWeight: 4.2 };
/** In y: how far a row follows the strikes of other maturities, and how far it reaches past all. */
const SHARED_REACH = 2.5;
const MARGIN = 0.5;

/**
 * The weights of ∫ (∂²log σ / ∂y²)², of ∫ (∂log σ / ∂y)² and of ∫ (∂log σ / ∂log t)². On the Euro
 * Stoxx 50 and on the S&P 500 of 1995, a bending of 10 missed by 0.07 points, and 0.01 by 0.02 but
 * with ripples of several points in the surface.
 */
const BENDING = 0.3;
const TENSION = 1;
const AGEING = 1;

/** Beyond this y the quotes are cheap and coarse, and bending costs ever more. */
const SUPPLE = 1;

type Scale = Pick<Row, 'slice' | 'deviation'>;

function toY({ slice, deviation }: Scale, spot: number): number {
  return 2 * Math.asinh(Math.log(spot / slice.forward) / (2 * deviation));
}

/** The spot at which a coefficient of a row stands. */
export function knotOf({ slice, deviation, low, spacing }: Row, i: number): number {
  return slice.forward * Math.exp(2 * deviation * Math.sinh((low + i * spacing) / 2));
}

/** Rounded, so that a small change in a quote leaves every grid as it was. */
export function deviationOf(slice: Slice): number {
  return 2 ** (Math.round(3 * Math.log2(volatilityAt(slice, 0))) / 3) * Math.sqrt(slice.maturity);
}

/** With too many maturities, those nearest to the next one go without a row of their own. */
function thinned(slices: readonly Slice[]): Slice[] {
  const kept = [...slices];
  while (kept.length > MAX_ROWS) {
    const gaps = kept.slice(1, -1).map((_, i) => kept[i + 2].maturity / kept[i].maturity);
    kept.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
  }
  return kept;
}

export function rowsOf(slices: readonly Slice[]): Row[] {
  const ends = ({ targets }: Slice): number[] => [
    targets[0].strike,
    targets[targets.length - 1].strike,
  ];
  let [first, since] = [0, 0];
  return thinned(slices).map((slice) => {
    const scale = { slice, deviation: deviationOf(slice) };
    const reached = slices.flatMap((other) => {
      const reach =
        other.maturity > since && other.maturity <= slice.maturity ? Infinity : SHARED_REACH;
      return ends(other).map((strike) => Math.max(-reach, Math.min(toY(scale, strike), reach)));
    });
    const low = Math.min(0, ...reached) - MARGIN;
    const width = Math.max(0, ...reached) + MARGIN - low;
    const ys = [...new Set(slice.targets.map(({ strike }) => toY(scale, strike)))];
    const apart = ys.length > 1 ? medianOf(ys.slice(1).map((y, i) => y - ys[i])) : Infinity;
    const felt =
      SPACING.atUnitWeight * medianOf(slice.targets.map(({ weight }) => weight)) ** (-1 / 6);
    const wanted = Math.min(Math.max(SPACING.ofQuotes * apart, felt), SPACING.most);
    const count = Math.min(Math.ceil(width / wanted) + 1, MAX_COEFFICIENTS);
    const time = (since + slice.maturity) / 2;
    const row = { ...scale, time, first, count, low, spacing: width / (count - 1) };
    [first, since] = [first + count, slice.maturity];
    return row;
  });
}

/** log σ of a row at a spot. Past its ends the last coefficient repeats, so the spline levels off. */
export function splineAt(row: Row, spot: number): Combination {
  const place = (toY(row, spot) - row.low) / row.spacing;
  const cell = Math.floor(place);
  const [t, s] = [place - cell, cell + 1 - place];
  return {
    unknowns: [-1, 0, 1, 2].map((i) => row.first + Math.max(0, Math.min(cell + i, row.count - 1))),
    factors: [s ** 3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t ** 3 / 6],
  };
}

/** The spots that the rows share: everywhere closer together than the knots of any row. */
export function spotsOf(rows: readonly Row[]): number[] {
  const knots = rows.map((row) =>
    Array.from({ length: row.count + 2 }, (_, i) => knotOf(row, i - 1)),
  );
  const spots = [Math.min(...knots.map((row) => row[0]))];
  for (;;) {
    const spot = spots[spots.length - 1];
    const reaches = knots.flatMap((row) => {
      const next = row.findIndex((knot) => knot > spot);
      return next < 0
        ? []
        : Math.max(spot * (row[next || 1] / row[(next || 1) - 1]) ** 0.6, row[0]);
    });
    if (reaches.length === 0) return spots;
    spots.push(Math.min(...reaches));
  }
}

export function roughnessOf(rows: readonly Row[]): Combination[] {
  const terms: Combination[] = [];
  const add = (weight: number, unknowns: number[], factors: number[]): void => {
    terms.push({ unknowns, factors: factors.map((factor) => factor * Math.sqrt(weight)) });
  };
  for (const [r, row] of rows.entries()) {
    const { first, count, spacing } = row;
    for (let i = 0, at = first; i < count; i++, at++) {
      const stiffness = 1 + ((row.low + i * spacing) / SUPPLE) ** 4;
      if (i > 0) add(TENSION / spacing, [at - 1, at], [-1, 1]);
      if (i > 1) add((stiffness * BENDING) / spacing ** 3, [at - 2, at - 1, at], [1, -2, 1]);
      if (r + 1 === rows.length) continue;
      const later = splineAt(rows[r + 1], knotOf(row, i));
      const weight = (AGEING * spacing) / Math.log(rows[r + 1].time / row.time);
      add(weight, [at, ...later.unknowns], [-1, ...later.factors]);
    }
  }
  return terms;
}
