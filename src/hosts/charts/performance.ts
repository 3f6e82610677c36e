import { type Paths, stateOf } from './input.js';
import { pathsChart } from './paths.js';
import { type Chart, figure, INK, type Layers, ORANGE, plot } from './style.js';
import { timeAxis } from './time.js';

export interface PerformanceOptions {
  asset: string;
  today: string | undefined;
  /** The contract's dates, in years. */
  dates: readonly number[];
  /** In the asset's own units. */
  barriers: readonly number[];
  height: number;
}

const AXIS = "% of today's spot";

/** One asset's paths against where it stands today, under the contract's dates and barriers. */
export function performanceChart(simulation: Paths, options: PerformanceOptions): Chart {
  const { asset, today, dates, barriers, height } = options;
  const { times, paths, at } = stateOf(simulation, asset);
  const spot = at(0, 0);
  const percent = (level: number): number => (100 * level) / spot;
  const { x, place } = timeAxis(today, times[times.length - 1]);
  const fan = pathsChart(
    {
      times: simulation.times.map(place),
      paths,
      values: { [AXIS]: simulation.values[asset].map(percent) },
    },
    { paths: 5 },
  ) as Extract<Chart, { layer: unknown }>;

  const marks: Layers = [
    {
      data: { values: dates.map((time) => ({ time: place(time) })) },
      mark: { type: 'rule', color: INK, opacity: 0.45, strokeDash: [2, 3] },
    },
    {
      data: { values: barriers.map((level) => ({ level: percent(level) })) },
      mark: { type: 'rule', color: ORANGE, strokeWidth: 1.5 },
      encoding: { x: null as never, y: { field: 'level', type: 'quantitative', title: AXIS } },
    },
  ];
  const subtitle = [
    `Risk-neutral, from a spot of ${figure(spot, 7)}`,
    ...(dates.length > 0 ? ["Dotted lines are the contract's dates"] : []),
    ...(barriers.length > 0 ? ['Orange is a barrier'] : []),
  ].join('. ');
  return {
    ...fan,
    ...plot({ width: 640, height }, `Performance of ${asset}`, subtitle),
    encoding: { x: { ...x, axis: { ...('axis' in x && x.axis), grid: false } } },
    layer: [...fan.layer, ...marks],
  };
}
