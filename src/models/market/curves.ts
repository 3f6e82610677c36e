// Term structures. A curve quotes averages from today: zero rates r(t), or implied variances σ²(t).
// Their integrals r(t) t and σ²(t) t are linear between the quoted times, and beyond the ends the
// average stays flat.
import * as v from 'valibot';
import { type Time, time } from '../../base/dates/fields.js';
import { invalid } from '../../base/errors.js';
import { finite, list, nonNegative, record } from '../../base/fields.js';
import { lastAtOrBefore } from '../../base/grid.js';

/** A limit on the size of a job. */
export const MAX_KNOTS = 10_000;

export type Curve = number | { times: readonly number[]; values: readonly number[] };
export type GivenCurve = number | { times: readonly Time[]; values: readonly number[] };

function curveOf(value: v.GenericSchema<number>): v.GenericSchema<GivenCurve, Curve> {
  const knots = record({
    times: list(time, 1, MAX_KNOTS),
    values: list(value, 1, MAX_KNOTS),
  });
  return v.union([value, knots], 'a finite number or { times, values }');
}

export const rateSchema = curveOf(finite);
export const volatilitySchema = curveOf(nonNegative);

export function checkIncreasing(values: readonly number[], field: string): void {
  const at = values.findIndex((value, i) => i > 0 && value <= values[i - 1]);
  if (at >= 0) {
    throw invalid(
      `${field}[${at}]`,
      `must be above the one before, ${values[at - 1]}, received ${values[at]}`,
    );
  }
}

export interface Integral {
  /** From today to `time`. */
  to(time: number): number;
  /** The times at which the slope changes. */
  knots: readonly number[];
}

/** ∫ rate dt, which is minus the log of the discount factor. */
export function integrateRate(curve: Curve, field: string): Integral {
  if (typeof curve === 'number') return { to: (time) => curve * time, knots: [] };
  const { times, values } = curve;
  if (values.length !== times.length) {
    throw invalid(
      `${field}.values`,
      `must have one entry for each of the ${times.length} times, received ${values.length}`,
    );
  }
  checkIncreasing(times, `${field}.times`);
  const to = (time: number): number => {
    const i = lastAtOrBefore(times, time);
    if (time <= times[0] || i === times.length - 1) return values[i] * time;
    const share = (time - times[i]) / (times[i + 1] - times[i]);
    return (1 - share) * values[i] * times[i] + share * values[i + 1] * times[i + 1];
  };
  return { to, knots: times };
}

/** ∫ σ² dt, the total variance. */
export function integrateVariance(curve: Curve, field: string): Integral {
  if (typeof curve === 'number') return integrateRate(curve * curve, field);
  const { times, values } = curve;
  const integral = integrateRate({ times, values: values.map((value) => value * value) }, field);
  const total = (i: number): number => values[i] ** 2 * times[i];
  const at = times.findIndex((_, i) => i > 0 && total(i) < total(i - 1) * (1 - 1e-12));
  if (at >= 0) {
    throw invalid(
      `${field}.values[${at}]`,
      `makes the total variance fall, from ${total(at - 1)} to ${total(at)}`,
    );
  }
  return integral;
}

export function largest(curve: Curve): number {
  return typeof curve === 'number' ? Math.abs(curve) : Math.max(...curve.values.map(Math.abs));
}
