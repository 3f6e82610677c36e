import * as v from 'valibot';
import { record, whole } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import { chartFields, type Paths, quantile, stateOf, text } from './input.js';
import {
  BLUE,
  type Chart,
  type ChartOptions,
  figure,
  type Layers,
  linear,
  MUTED,
  PALE_BLUE,
  plot,
} from './style.js';

export interface PathsOptions extends ChartOptions {
  /** Default: the first. */
  state?: string;
  /** How many paths to draw over the fan. Default: 8. */
  paths?: number;
}

/** The most times and paths that the fan is drawn from. More would barely move a pixel. */
const MAX_READ = { times: 400, paths: 20_000 };
const LEGEND = { outer: '5% to 95%', inner: '25% to 75%', median: 'Median', path: 'Sample path' };

const optionsSchema = record({
  ...chartFields(640, 300),
  state: v.optional(text),
  paths: v.optional(whole(0, 1000), 8),
});

/** Evenly spread indices, the first and the last among them. */
function thinned(length: number): number[] {
  const count = Math.min(length, MAX_READ.times);
  return Array.from({ length: count }, (_, i) => i && Math.round((i * (length - 1)) / (count - 1)));
}

/** Sample paths over a fan of quantiles, from the result of `simulate`. */
export function pathsChart(simulation: Paths, options: PathsOptions = {}): Chart {
  const { state, paths: drawn, ...look } = parse(optionsSchema, options, 'options');
  const { name, times, paths, at } = stateOf(simulation, state);
  const indices = thinned(times.length);
  const column = new Float64Array(Math.min(paths, MAX_READ.paths));
  const fan = indices.map((index) => {
    for (let path = 0; path < column.length; path++) column[path] = at(path, index);
    column.sort();
    const [p5, p25, p50, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95].map((p) => quantile(column, p));
    return { time: times[index], p5, p25, p50, p75, p95 };
  });
  const samples = Array.from({ length: Math.min(drawn, paths) }, (_, path) =>
    indices.map((index) => ({ path, time: times[index], value: at(path, index) })),
  );

  const y = linear(name, { zero: false });
  const color = (datum: string) => ({
    datum,
    scale: { domain: Object.values(LEGEND), range: [PALE_BLUE, '#9cc7e4', BLUE, MUTED] },
    legend: { symbolType: 'square', symbolOpacity: 1 },
  });
  const band = (low: string, high: string, label: string): Layers[number] => ({
    mark: 'area',
    encoding: { y: y(low), y2: { field: high }, color: color(label) },
  });
  const subtitle = `${samples.length} drawn, over the quantiles of ${figure(column.length, 15)}`;
  return {
    ...plot(look, `Paths of ${name}`, subtitle),
    data: { values: fan },
    encoding: { x: linear('Years', { nice: false })('time') },
    layer: [
      band('p5', 'p95', LEGEND.outer),
      band('p25', 'p75', LEGEND.inner),
      {
        data: { values: samples.flat() },
        mark: { type: 'line', strokeWidth: 0.8, opacity: 0.75, strokeJoin: 'round' },
        encoding: { y: y('value'), detail: { field: 'path' }, color: color(LEGEND.path) },
      },
      {
        mark: { type: 'line', strokeWidth: 2.5 },
        encoding: { y: y('p50'), color: color(LEGEND.median) },
      },
    ],
  };
}
