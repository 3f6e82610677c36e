// A local volatility σ(t, S): bilinear between the quoted times and spots, and flat outside them.
import type * as v from 'valibot';
import { time } from '../../base/dates/fields.js';
import { invalid } from '../../base/errors.js';
import { list, nonNegative, record } from '../../base/fields.js';
import { lastAtOrBefore } from '../../base/grid.js';
import { checkIncreasing, MAX_KNOTS } from './curves.js';

export const surfaceSchema = record({
  times: list(time, 1, MAX_KNOTS),
  spots: list(nonNegative, 1, MAX_KNOTS),
  volatilities: list(list(nonNegative, 1, MAX_KNOTS), 1, MAX_KNOTS),
});

export type Surface = v.InferOutput<typeof surfaceSchema>;

export function checkSurface({ times, spots, volatilities }: Surface, field: string): void {
  checkIncreasing(times, `${field}.times`);
  checkIncreasing(spots, `${field}.spots`);
  if (volatilities.length !== times.length) {
    throw invalid(
      `${field}.volatilities`,
      `must have one row for each of the ${times.length} times, received ${volatilities.length}`,
    );
  }
  const at = volatilities.findIndex((row) => row.length !== spots.length);
  if (at >= 0) {
    throw invalid(
      `${field}.volatilities[${at}]`,
      `must have one entry for each of the ${spots.length} spots, received ${volatilities[at].length}`,
    );
  }
}

/** The knots on either side of x, and the share of the way between them. */
export function bracket(knots: readonly number[], x: number): [number, number, number] {
  const i = lastAtOrBefore(knots, x);
  if (x <= knots[i] || i === knots.length - 1) return [i, i, 0];
  return [i, i + 1, (x - knots[i]) / (knots[i + 1] - knots[i])];
}

export function rowAt({ times, volatilities }: Surface, time: number): number[] {
  const [i, next, share] = bracket(times, time);
  return volatilities[i].map((before, j) => before + share * (volatilities[next][j] - before));
}

/** The volatility at one spot, for each quoted time. */
export function profileAt({ spots, volatilities }: Surface, spot: number): number[] {
  const [j, next, share] = bracket(spots, spot);
  return volatilities.map((row) => row[j] + share * (row[next] - row[j]));
}
