// Term structures. A curve quotes averages from today: zero rates r(t), or implied variances σ²(t).
// Their integrals r(t) t and σ²(t) t are linear between the quoted times, and beyond the ends the
// average stays flat.
import * as v from 'valibot';
import { type Time, time } from '../../base/dates/fields.js';
import { invalid } from '../../base/errors.js';
import { finite, list, nonNegative, record } from '../../base/fields.js';
import { lastAtOrBefore } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import { add, multiply, square, subtract } from '../../program/arithmetic.js';
import { present, type Value } from '../../program/graph.js';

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

/** A curve whose values may be inputs. Plain numbers give plain numbers. */
type CurveOf<X> = X | { times: readonly number[]; values: readonly X[] };

export interface Integral<X extends Value = number> {
  /** From today to `time`. */
  to(time: number): X;
  /** The times at which the slope changes. */
  knots: readonly number[];
}

function isFlatCurve(curve: CurveOf<Value>): curve is Value {
  return typeof curve === 'number' || !('times' in curve);
}

/** ∫ rate dt, which is minus the log of the discount factor. */
export function integrateRate(curve: Curve, field: string): Integral;
export function integrateRate(curve: CurveOf<Value>, field: string): Integral<Value>;
export function integrateRate(curve: CurveOf<Value>, field: string): Integral<Value> {
  if (typeof curve === 'number') return { to: (time) => curve * time, knots: [] };
  // Each step asks for both of its ends, and every node that is traced twice costs time.
  if (isFlatCurve(curve)) return { to: remembered((time) => multiply(curve, time)), knots: [] };
  const { times, values } = curve;
  if (values.length !== times.length) {
    throw invalid(
      `${field}.values`,
      `must have one entry for each of the ${times.length} times, received ${values.length}`,
    );
  }
  checkIncreasing(times, `${field}.times`);
  const to = (time: number): Value => {
    const i = lastAtOrBefore(times, time);
    if (time <= times[0] || i === times.length - 1) return multiply(values[i], time);
    const share = (time - times[i]) / (times[i + 1] - times[i]);
    return add(
      multiply(values[i], (1 - share) * times[i]),
      multiply(values[i + 1], share * times[i + 1]),
    );
  };
  return { to, knots: times };
}

/** ∫ σ² dt, the total variance. */
export function integrateVariance(curve: Curve, field: string): Integral;
export function integrateVariance(curve: CurveOf<Value>, field: string): Integral<Value>;
export function integrateVariance(curve: CurveOf<Value>, field: string): Integral<Value> {
  if (isFlatCurve(curve)) return integrateRate(square(curve), field);
  const { times, values } = curve;
  const integral = integrateRate({ times, values: values.map(square) }, field);
  const total = (i: number): number => present(values[i]) ** 2 * times[i];
  const at = times.findIndex((_, i) => i > 0 && total(i) < total(i - 1) * (1 - 1e-12));
  if (at >= 0) {
    throw invalid(
      `${field}.values[${at}]`,
      `makes the total variance fall, from ${total(at - 1)} to ${total(at)}`,
    );
  }
  return integral;
}

/** What an integral gains over a step. */
export function gain(integral: (time: number) => Value, start: number, end: number): Value {
  return subtract(integral(end), integral(start));
}

export function largest(curve: CurveOf<Value>): number {
  if (isFlatCurve(curve)) return Math.abs(present(curve));
  return Math.max(...curve.values.map((value) => Math.abs(present(value))));
}
