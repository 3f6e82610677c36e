// The diagnostics of Giles (2008): multilevel pays when variance falls faster than cost rises.
import { finite, list, nonNegative, positive, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import { chartFields, fitted, objectWith } from './input.js';
import {
  BLUE,
  type Chart,
  type ChartOptions,
  frame,
  logarithmic,
  type Panel,
  panelTitle,
  stepsAxis,
} from './style.js';

type Level = Record<'steps' | 'paths' | 'mean' | 'variance' | 'cost', number>;

interface Result {
  levels: readonly Level[];
  alpha?: number | null;
  beta?: number | null;
  gamma?: number | null;
}

const optionsSchema = record(chartFields(290, 160));

const resultSchema = objectWith('the result of multilevel', {
  levels: list(
    objectWith('a level', {
      steps: positive,
      paths: nonNegative,
      mean: finite,
      variance: nonNegative,
      cost: nonNegative,
    }),
    1,
    1000,
  ),
  alpha: fitted,
  beta: fitted,
  gamma: fitted,
});

/** A blank keeps the panel level with its neighbour. */
function rate(words: string, value?: number | null): string {
  return typeof value === 'number' ? `${words} = ${value.toFixed(2)}` : ' ';
}

/** The mean, variance, paths and cost of each level, from the result of `multilevel`. */
export function levelsChart(result: Result, options: ChartOptions = {}): Chart {
  const { title, width, height } = parse(optionsSchema, options, 'options');
  const { levels, alpha, beta, gamma } = parse(resultSchema, result, 'result');
  const x = { field: 'steps', ...stepsAxis(levels.map(({ steps }) => steps)) };

  const panel = (heading: string, note: string, size: (level: Level) => number): Panel => {
    const rows = levels.map((level, i) => ({
      steps: level.steps,
      size: size(level),
      correction: i > 0,
    }));
    return {
      title: panelTitle(heading, note),
      width,
      height,
      data: { values: rows.filter((row) => row.size > 0) },
      encoding: {
        x,
        y: { field: 'size', title: null, ...logarithmic(rows.map((row) => row.size)) },
      },
      layer: [
        { mark: { type: 'point', color: BLUE, size: 36, opacity: 1 } },
        {
          transform: [{ filter: 'datum.correction' }],
          mark: { type: 'line', color: BLUE, point: { color: BLUE, size: 36 } },
        },
      ],
    };
  };
  return {
    ...frame(
      title ?? 'Multilevel diagnostics',
      'The hollow point is the coarsest level, and each other corrects the one before',
    ),
    columns: 2,
    concat: [
      panel('Size of the mean', rate('Fitted rate of fall α', alpha), ({ mean }) => Math.abs(mean)),
      panel('Variance', rate('Fitted rate of fall β', beta), ({ variance }) => variance),
      panel('Paths', 'In proportion to √(variance / cost)', ({ paths }) => paths),
      panel(
        'Steps taken in all',
        rate('Fitted growth of the cost of a path γ', gamma),
        ({ paths, cost }) => paths * cost,
      ),
    ],
  };
}
