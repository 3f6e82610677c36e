import * as v from 'valibot';
import { DAYS_A_YEAR } from '../../base/dates/days.js';
import { finite, list, positive, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Calibration } from '../../jobs/calibration/calibrate.js';
import { chartFields, objectWith } from './input.js';
import {
  BLUE,
  type Chart,
  type ChartOptions,
  figure,
  frame,
  MUTED,
  ORANGE,
  type Panel,
  panelTitle,
} from './style.js';

const COLUMNS = 4;
/** With more quotes than this in a panel, their marks shrink so as not to hide the fit. */
const CROWDED = 40;

const optionsSchema = record(chartFields(230, 160));

const rowSchema = objectWith('a row of calibrate', {
  maturity: positive,
  strike: positive,
  market: finite,
  fitted: finite,
  bid: v.optional(finite),
  ask: v.optional(finite),
  withinSpread: v.optional(v.boolean()),
});

const calibrationSchema = objectWith('the result of calibrate', {
  rmse: finite,
  rows: list(rowSchema, 1),
});

type Row = v.InferOutput<typeof rowSchema>;

function termOf(years: number): string {
  const [size, unit] = years < 1 ? [DAYS_A_YEAR * years, 'day'] : [years, 'year'];
  const amount = figure(size, 3);
  return `${amount} ${unit}${amount === '1' ? '' : 's'}`;
}

function spreadNote(rows: readonly Row[], where: string): string {
  const quoted = rows.filter(({ withinSpread }) => withinSpread !== undefined);
  const inside = quoted.filter(({ withinSpread }) => withinSpread).length;
  return quoted.length > 0 ? `, ${inside} of ${quoted.length} ${where}` : '';
}

function panelOf(rows: readonly Row[], size: { width: number; height: number }): Panel {
  const squares = rows.reduce((sum, { market, fitted }) => sum + (fitted - market) ** 2, 0);
  const miss = `Off by ${figure(100 * Math.sqrt(squares / rows.length), 2)}`;
  const values = rows.map(({ strike, market, fitted, bid, ask }) => ({
    strike,
    market,
    fitted,
    bid,
    ask,
  }));
  const scale = { zero: false, nice: false, padding: 6 };
  const x = {
    field: 'strike',
    type: 'quantitative',
    title: 'Strike',
    scale,
    axis: { tickCount: 4 },
  } as const;
  const y = (field: string) =>
    ({
      field,
      type: 'quantitative',
      title: null,
      scale,
      axis: { format: '~%', tickCount: 5 },
    }) as const;
  const crowded = rows.length > CROWDED;
  return {
    ...size,
    title: panelTitle(termOf(rows[0].maturity), miss + spreadNote(rows, 'inside')),
    data: { values },
    layer: [
      {
        data: { values: values.filter(({ ask }) => ask !== undefined) },
        mark: { type: 'rule', color: MUTED, opacity: 0.6 },
        encoding: { x, y: y('bid'), y2: { field: 'ask' } },
      },
      {
        mark: { type: 'circle', color: BLUE, size: crowded ? 10 : 26, opacity: 1 },
        encoding: { x, y: y('market') },
      },
      {
        mark: { type: 'line', color: ORANGE, strokeWidth: crowded ? 1 : 1.5 },
        encoding: { x, y: y('fitted') },
      },
    ],
  };
}

/** The smile of each maturity of a calibration: its quotes, their spreads, and the fit. */
export function smileChart(
  calibration: Pick<Calibration, 'rmse' | 'rows'>,
  options: ChartOptions = {},
): Chart {
  const { title = 'Implied volatility by maturity', ...size } = parse(
    optionsSchema,
    options,
    'options',
  );
  const { rmse, rows } = parse(calibrationSchema, calibration, 'calibration');
  const smiles = new Map<number, Row[]>();
  for (const row of rows.toSorted((a, b) => a.maturity - b.maturity || a.strike - b.strike)) {
    if (!smiles.get(row.maturity)?.push(row)) smiles.set(row.maturity, [row]);
  }
  const key = 'Dots are quotes, bars their spreads, and the line is the fit';
  const subtitle = `${key}. Off by ${figure(100 * rmse, 2)} points, root mean square${spreadNote(rows, 'inside their spread')}`;
  const concat = [...smiles.values()].map((smile) => panelOf(smile, size));
  return { ...frame(title, subtitle), columns: COLUMNS, concat };
}
