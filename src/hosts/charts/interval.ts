import * as v from 'valibot';
import { finite, list, nonNegative, positive, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Estimate } from '../../jobs/results.js';
import { chartFields, objectWith } from './input.js';
import {
  BLUE,
  type Chart,
  type ChartOptions,
  figure,
  type Layers,
  linear,
  logarithmic,
  ORANGE,
  PALE_BLUE,
  plot,
  Z_95,
} from './style.js';

export interface IntervalOptions extends ChartOptions {
  /** The true price, drawn as a line. */
  reference?: number;
}

type Point = Pick<Estimate, 'paths' | 'value' | 'stdError'> & Partial<Estimate>;

const optionsSchema = record({ ...chartFields(640, 260), reference: v.optional(finite) });

const pointsSchema = list(
  objectWith('an estimate or a report of progress', {
    paths: positive,
    value: finite,
    stdError: nonNegative,
    interval: v.optional(list(finite, 2, 2)),
    confidence: v.optional(finite, 0.95),
  }),
  1,
  10_000,
);

/** The price and its interval against the number of paths, from estimates or reports of progress. */
export function intervalChart(estimates: readonly Point[], options: IntervalOptions = {}): Chart {
  const { reference, ...look } = parse(optionsSchema, options, 'options');
  const points = parse(pointsSchema, estimates, 'estimates');
  const rows = points.map(({ paths, value, stdError, interval }) => {
    const [low, high] = interval ?? [value - Z_95 * stdError, value + Z_95 * stdError];
    return { paths, value, low, high };
  });

  const x = { field: 'paths', title: 'Paths', ...logarithmic(rows.map(({ paths }) => paths)) };
  const y = linear('Price', { zero: false });
  const range = { x, y: y('low'), y2: { field: 'high' } };
  const layer: Layers = [
    { mark: { type: 'area', color: PALE_BLUE, opacity: 0.7 }, encoding: range },
    { mark: { type: 'rule', color: BLUE, opacity: 0.45 }, encoding: range },
    {
      mark: { type: 'line', color: BLUE, point: { color: BLUE, size: 36 } },
      encoding: { x, y: y('value') },
    },
  ];
  let subtitle = `With its ${figure(100 * points[0].confidence, 8)}% interval`;
  if (reference !== undefined) {
    subtitle += `. The dashed line is the reference, ${figure(reference, 7)}`;
    layer.push({
      data: { values: [{ reference }] },
      mark: { type: 'rule', color: ORANGE, strokeDash: [6, 4], strokeWidth: 1.5 },
      encoding: { y: y('reference') },
    });
  }
  return { ...plot(look, 'The price as paths are added', subtitle), data: { values: rows }, layer };
}
