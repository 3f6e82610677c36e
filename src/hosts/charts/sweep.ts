import * as v from 'valibot';
import { invalid } from '../../base/errors.js';
import { finite, list, nonNegative, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Scheme } from '../../models/schemes/scheme.js';
import { chartFields, objectWith, text } from './input.js';
import { linesWithBars } from './lines.js';
import { type Chart, type ChartOptions, figure, linear, plot, stepsAxis, Z_95 } from './style.js';

/** These fields of an estimate, with the swept parameter as one more. */
export interface SweepRow {
  value: number;
  stdError?: number;
  /** Names the line that the row belongs to. It need not be a real scheme. */
  scheme?: Scheme | string;
  /** The true price. If every row has one, the chart shows the difference from it. */
  reference?: number;
}

export interface SweepOptions extends ChartOptions {
  /** The field that was swept. Default: the one number that an estimate does not have, or `steps`. */
  parameter?: string;
}

/** Numbers that a result holds anyway, and so are not taken for the swept parameter. */
const RESULT_FIELDS = [
  'value',
  'stdError',
  'reference',
  'bias',
  'confidence',
  'paths',
  'steps',
  'seed',
  'elapsedMs',
];

const optionsSchema = record({ ...chartFields(640, 280), parameter: v.optional(text) });

const rowsSchema = list(
  objectWith('an estimate', {
    value: finite,
    stdError: v.optional(nonNegative, 0),
    scheme: v.optional(
      v.union([text, objectWith('a scheme', { kind: text })], 'a scheme'),
      'price',
    ),
    reference: v.optional(finite),
  }),
  1,
  10_000,
);

const comparisonSchema = objectWith('the result of compareSchemes, or a list of estimates', {
  rows: rowsSchema,
  reference: v.optional(finite),
});

type Row = v.InferOutput<typeof rowsSchema>[number];

function parameterOf(row: Row): string {
  const own = Object.keys(row).filter(
    (key) => typeof row[key] === 'number' && !RESULT_FIELDS.includes(key),
  );
  if (own.length <= 1) return own[0] ?? 'steps';
  throw invalid('options.parameter', `must say which field was swept: one of ${own.join(', ')}`);
}

function labelOf(scheme: Row['scheme']): string {
  if (typeof scheme === 'string') return scheme;
  const { kind, ...options } = scheme;
  return [kind, ...Object.entries(options).map(([key, value]) => `${key} ${value}`)].join(', ');
}

/**
 * The fields that tell apart the rows of one scheme at one value of the parameter. A line through
 * all of those would be a sawtooth. What a result holds anyway counts only where nothing else does.
 */
function othersVarying(rows: readonly Row[], parameter: string): string[] {
  const pointsBy = (keys: readonly string[]): number =>
    new Set(
      rows.map((row) =>
        [labelOf(row.scheme), row[parameter], ...keys.map((key) => row[key])].join(),
      ),
    ).size;
  const own = Object.keys(rows[0]).filter(
    (key) => typeof rows[0][key] !== 'object' && !RESULT_FIELDS.includes(key),
  );
  const found: string[] = [];
  for (const key of [...own, 'steps', 'paths', 'seed']) {
    if (pointsBy([...found, key]) > pointsBy(found)) found.push(key);
  }
  return found;
}

/**
 * Plots the result of `compareSchemes`, or a list of estimates, against one parameter. There is a
 * line for each scheme, and for each value of any other field that varies.
 */
export function sweepChart<Given extends SweepRow>(
  data: readonly Given[] | { rows: readonly Given[]; reference?: number },
  options: SweepOptions = {},
): Chart {
  const chosen = parse(optionsSchema, options, 'options');
  const { rows, reference } = parse(
    comparisonSchema,
    Array.isArray(data) ? { rows: data } : data,
    'sweep',
  );
  const parameter = chosen.parameter ?? parameterOf(rows[0]);
  const relative = rows.every((row) => (row.reference ?? reference) !== undefined);
  const others = othersVarying(rows, parameter);
  const points = rows.map((row, i) => {
    const x = parse(finite, row[parameter], `sweep.rows[${i}].${parameter}`);
    const y = row.value - (relative ? Number(row.reference ?? reference) : 0);
    const bar = Z_95 * row.stdError;
    const line = [labelOf(row.scheme), ...others.map((key) => `${key} ${row[key]}`)].join(', ');
    return { scheme: line, x, y, low: y - bar, high: y + bar };
  });

  const bySteps = parameter === 'steps' && points.every(({ x }) => x > 0);
  const x = bySteps
    ? { field: 'x', ...stepsAxis(points.map(({ x }) => x)) }
    : linear(parameter, { zero: false, nice: false, padding: 16 })('x');
  const quantity = relative ? 'Bias' : 'Price';
  const meaning = `The price less the reference${reference === undefined ? '' : `, ${figure(reference, 7)}`}. `;
  const subtitle = `${relative ? meaning : ''}Bars are 95% intervals`;
  return {
    ...plot(chosen, `${quantity} against ${parameter}`, subtitle),
    layer: linesWithBars(points, 'scheme', x, quantity, relative),
  };
}
