import * as v from 'valibot';
import { record, whole } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import { chartFields, checked, numbers, type Paths, quantile, stateOf, text } from './input.js';
import { BLUE, type Chart, type ChartOptions, figure, INK, linear, plot } from './style.js';

export interface DistributionOptions extends ChartOptions {
  /** Default: the first. */
  state?: string;
  /** Default: from the number of values, at most 80. */
  bins?: number;
}

/** The share of values left off at each end, where a few would squeeze the rest into one bar. */
const TRIMMED_TAIL = 0.001;
/** The values are copied and sorted, and more would not visibly change a histogram. */
const MAX_VALUES = 1_000_000;

const optionsSchema = record({
  ...chartFields(640, 260),
  state: v.optional(text),
  bins: v.optional(whole(1, 1000)),
});

function sampleOf(
  data: Paths | ArrayLike<number>,
  state?: string,
): { name: string; heading: string; sample: Float64Array } {
  const take = (count: number, read: (i: number) => number): Float64Array =>
    new Float64Array(Math.min(count, MAX_VALUES)).map((_, i) => read(i)).sort();
  if (Array.isArray(data) || ArrayBuffer.isView(data)) {
    const values = parse(numbers, data, 'values');
    const sample = take(values.length, (i) => checked(values, i, 'values'));
    return { name: 'Value', heading: 'Distribution', sample };
  }
  const { name, times, paths, at } = stateOf(data as Paths, state);
  const last = times.length - 1;
  const heading = `Distribution of ${name} at time ${figure(times[last])}`;
  return { name, heading, sample: take(paths, (path) => at(path, last)) };
}

function histogram(sorted: Float64Array, wanted?: number): Record<string, number>[] {
  const count = wanted ?? Math.min(80, Math.ceil(3 * Math.cbrt(sorted.length)));
  const skipped = Math.floor(TRIMMED_TAIL * sorted.length);
  const shown = sorted.subarray(skipped, sorted.length - skipped);
  let [low, high] = [shown[0], shown[shown.length - 1]];
  if (high - low <= 1e-12 * Math.abs(low)) {
    const margin = Math.abs(low) / 100 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const width = (high - low) / count;
  const bins = Array.from({ length: count }, (_, i) => ({
    from: low + i * width,
    to: low + (i + 1) * width,
    density: 0,
  }));
  for (const value of shown) {
    bins[Math.min(Math.floor((value - low) / width), count - 1)].density +=
      1 / (sorted.length * width);
  }
  return bins;
}

/** A histogram of where the paths of `simulate` end, or of any list of numbers. */
export function distributionChart(
  data: Paths | ArrayLike<number>,
  options: DistributionOptions = {},
): Chart {
  const { state, bins, ...look } = parse(optionsSchema, options, 'options');
  const { name, heading, sample } = sampleOf(data, state);
  const mean = sample.reduce((sum, value) => sum + value, 0) / sample.length;
  const variance =
    sample.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(1, sample.length - 1);
  const marks = [
    { value: quantile(sample, 0.05), label: '5%' },
    { value: quantile(sample, 0.5), label: 'median' },
    { value: quantile(sample, 0.95), label: '95%' },
  ].filter(({ value }, i, all) => i === 1 || value !== all[1].value);

  const across = linear(name, { zero: false, nice: false });
  const x = (field: string) => ({ ...across(field), axis: { grid: false, tickCount: 8 } });
  const subtitle = `${figure(sample.length, 15)} values, with mean ${figure(mean)} and standard deviation ${figure(Math.sqrt(variance))}`;
  return {
    ...plot(look, heading, subtitle),
    layer: [
      {
        data: { values: histogram(sample, bins) },
        mark: { type: 'rect', color: BLUE, opacity: 0.6, stroke: 'white', strokeWidth: 0.6 },
        encoding: {
          x: x('from'),
          x2: { field: 'to' },
          y: { field: 'density', type: 'quantitative', title: 'Density' },
          y2: { datum: 0 },
        },
      },
      {
        data: { values: marks },
        encoding: { x: x('value') },
        layer: [
          { mark: { type: 'rule', color: INK, strokeDash: [4, 3] } },
          { mark: { type: 'text', color: INK, y: -7 }, encoding: { text: { field: 'label' } } },
        ],
      },
    ],
  };
}
