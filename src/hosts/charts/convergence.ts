import * as v from 'valibot';
import { invalid } from '../../base/errors.js';
import { finite, list, nonNegative, positive, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Convergence } from '../../jobs/studies/convergence.js';
import { chartFields, fitted, objectWith } from './input.js';
import {
  type Chart,
  type ChartOptions,
  frame,
  LINE_KEY,
  logarithmic,
  type Panel,
  panelTitle,
  stepsAxis,
  Z_95,
} from './style.js';

type Result = Pick<Convergence, 'rows' | 'strongOrder' | 'weakOrder'>;

const optionsSchema = record(chartFields(290, 250));

const resultSchema = objectWith('the result of convergence', {
  rows: list(
    objectWith('a row of convergence', {
      steps: positive,
      strong: nonNegative,
      strongStdError: v.optional(nonNegative, 0),
      weak: finite,
      weakStdError: v.optional(nonNegative, 0),
    }),
    1,
    1000,
  ),
  strongOrder: fitted,
  weakOrder: fitted,
});

type Series = v.InferOutput<typeof resultSchema> & { name?: string };

function seriesOf(data: unknown): Series[] {
  if (typeof data !== 'object' || data === null || 'rows' in data) {
    return [{ ...parse(resultSchema, data, 'result'), name: undefined }];
  }
  const entries = Object.entries(data);
  if (entries.length === 0)
    throw invalid('result', 'must be the result of convergence, or several by name');
  return entries.map(([key, result], i) => ({
    ...parse(resultSchema, result, `result.${key}`),
    name: Array.isArray(data) ? `Result ${i + 1}` : key,
  }));
}

function panel(
  all: readonly Series[],
  kind: 'strong' | 'weak',
  size: Omit<ChartOptions, 'title'>,
): Panel {
  const labels = all.map((series) => {
    const order = series[`${kind}Order`];
    const fit = typeof order === 'number' ? `order ${order.toFixed(2)}` : 'no fitted order';
    return series.name === undefined ? fit : `${series.name}: ${fit}`;
  });
  const rows = all.flatMap((series, i) =>
    series.rows.map((row) => {
      const [error, bar] = [Math.abs(row[kind]), Z_95 * row[`${kind}StdError`]];
      return { label: labels[i], steps: row.steps, error, low: error - bar, high: error + bar };
    }),
  );
  const visible = rows.filter(({ high }) => high > 0);
  const sizes = logarithmic(
    visible.flatMap(({ error, low, high }) => (low > 0 ? [error, high] : high)),
  );
  const y = (field: string) => ({ field, title: null, ...sizes });
  const [heading, meaning] =
    kind === 'strong'
      ? ['Strong error', 'Mean distance from the true path']
      : ['Weak error', 'Distance from the true mean'];
  return {
    title: panelTitle(heading, visible.length > 0 ? meaning : 'Zero on every grid'),
    ...size,
    data: { values: visible },
    encoding: {
      x: { field: 'steps', ...stepsAxis(rows.map(({ steps }) => steps)) },
      color: {
        field: 'label',
        type: 'nominal',
        scale: { domain: labels },
        legend: { direction: 'vertical', ...LINE_KEY },
      },
    },
    layer: [
      {
        transform: [{ filter: 'datum.low > 0' }],
        layer: [
          {
            mark: { type: 'rule', opacity: 0.5 },
            encoding: { y: y('low'), y2: { field: 'high' } },
          },
          { mark: { type: 'line', point: { size: 36 } }, encoding: { y: y('error') } },
        ],
      },
      {
        transform: [{ filter: 'datum.low <= 0' }],
        mark: { type: 'point', shape: 'triangle-down', size: 44, strokeWidth: 1.3 },
        encoding: { y: y('high') },
      },
    ],
  };
}

/** Strong and weak error on log axes, from one result of `convergence` or from several by name. */
export function convergenceChart(
  result: Result | Readonly<Record<string, Result>> | readonly Result[],
  options: ChartOptions = {},
): Chart {
  const { title, ...size } = parse(optionsSchema, options, 'options');
  const series = seriesOf(result);
  return {
    ...frame(
      title ?? 'Error at maturity',
      'Bars are 95% intervals. An error that is lost in its noise lies below its triangle',
    ),
    hconcat: [panel(series, 'strong', size), panel(series, 'weak', size)],
    resolve: { scale: { color: 'independent' } },
  };
}
