// `pathwise calibrate`: from a chain to a model, with how well it fits.
import { extname } from 'node:path';
import { PathwiseError } from '../../base/errors.js';
import * as local from '../../index.js';
import { fieldNames, keysOf, read } from '../../models/fields.js';
import type { Chain } from '../chain/chain.js';
import type { ChainOptions } from '../chain/options.js';
import { chainAt } from './chain-file.js';
import { textCell } from './csv.js';
import { writeOutput } from './output.js';
import { count, type Table } from './tables.js';
import { print } from './terminal.js';

export interface CalibrateFlags extends Omit<ChainOptions, 'columns'> {
  signal: AbortSignal;
  model: local.QuotedModel['kind'];
  rate?: number;
  dividend?: number;
  column?: ChainOptions['columns'];
  json?: boolean;
  output?: string;
}

/** A calibration, with the day that its times count from and the lines that gave no quote. */
interface Fitted extends local.Calibration {
  today?: string;
  unread: Chain['skipped'];
}

const COLUMNS = ['market', 'fitted', 'bid', 'ask', 'withinSpread'] as const;

const figure = (value: number): string => String(Number(value.toPrecision(6)));
const points = (volatility: number): string => (100 * volatility).toFixed(2);

function flagFor(option: string): string {
  return option === 'columns'
    ? '--column'
    : `--${option.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
}

function modelTable({ model }: Fitted): Table {
  const rows = fieldNames(model).map((path) => {
    const value = read(model, keysOf(path) ?? []) as local.Curve | { volatilities: number[][] };
    const name = path.slice('model.'.length);
    if (typeof value === 'number') return [name, figure(value)];
    const levels = 'values' in value ? value.values : value.volatilities.flat();
    return [
      name,
      `${count(levels.length)} values, from ${figure(Math.min(...levels))} to ${figure(Math.max(...levels))}`,
    ];
  });
  return { rows: [['model', model.kind], ...rows] };
}

function missesTable({ rows }: Fitted): Table {
  const line = (name: string, chosen: readonly local.CalibrationRow[]): string[] => {
    const misses = chosen.map(({ market, fitted }) => Math.abs(fitted - market));
    const quoted = chosen.filter(({ withinSpread }) => withinSpread !== undefined).length;
    const inside = chosen.filter(({ withinSpread }) => withinSpread).length;
    return [
      name,
      count(chosen.length),
      points(Math.hypot(...misses) / Math.sqrt(chosen.length)),
      points(Math.max(...misses)),
      quoted > 0 ? `${Math.floor((100 * inside) / quoted)}%` : '',
    ];
  };
  const maturities = [...new Set(rows.map(({ maturity }) => maturity))].sort((a, b) => a - b);
  const lines = maturities.map((time) =>
    line(
      time.toFixed(4),
      rows.filter(({ maturity }) => maturity === time),
    ),
  );
  return {
    heading: ['years', 'quotes', 'rmse, points', 'worst', 'in spread'],
    rows: [...lines, line('all', rows)],
  };
}

function skippedTables({ skipped, unread }: Fitted): Table[] {
  const counts = new Map<string, number>();
  for (const { reason } of [...unread, ...skipped])
    counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const rows = [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([reason, times]) => [count(times), reason]);
  return rows.length > 0 ? [{ heading: ['skipped', 'reason'], rows }] : [];
}

/** A line for each quote of the chain: how it was fitted, or why it was not. */
function csvOf({ rows, skipped }: Fitted, { quotes }: Chain): string {
  const used = new Map(rows.map((row) => [row.index, row]));
  const reasons = new Map(skipped.map(({ index, reason }) => [index, reason]));
  const lines = quotes.map(({ maturity, strike, type = '' }, index) => [
    index,
    textCell(String(maturity)),
    strike,
    type,
    ...COLUMNS.map((key) => used.get(index)?.[key]),
    textCell(reasons.get(index) ?? ''),
  ]);
  return `${[['index', 'maturity', 'strike', 'type', ...COLUMNS, 'skipped'], ...lines].join('\n')}\n`;
}

async function* contentFor(path: string, result: Fitted, chain: Chain): AsyncGenerator<string> {
  const extension = extname(path).toLowerCase();
  if (extension === '.csv') yield csvOf(result, chain);
  else if (extension === '.svg') {
    const { smileChart, toSvg } = await import('../charts/index.js');
    yield await toSvg(smileChart(result));
  } else yield `${JSON.stringify(result.model, null, 2)}\n`;
}

export async function calibrate(path: string, flags: CalibrateFlags): Promise<void> {
  const { signal, model: kind, rate, dividend, column: columns, json, output, ...options } = flags;
  const chain = await chainAt(path, { ...options, columns }, signal, flagFor);
  const { today, spot, quotes } = chain;
  const fit = await local
    .calibrate({ today, model: { kind, spot, rate, dividend, quotes } }, { signal })
    .catch((error) => {
      if (!(error instanceof PathwiseError)) throw error;
      throw new PathwiseError(error.code, withFlags(error.message), error.path);
    });
  const warnings = fit.warnings.map(({ code, message }) => ({ code, message: withFlags(message) }));
  const result = { today, ...fit, unread: chain.skipped };
  if (output) await writeOutput(output, contentFor(output, result, chain), signal);
  if (output !== '-')
    print(
      { json },
      result,
      [modelTable(result), missesTable(result), ...skippedTables(result)],
      warnings,
    );
}

/** A field that a message asks for is given here by its flag. */
function withFlags(message: string): string {
  if (message.includes('`today`'))
    return '--today is needed: the chain does not say when it was taken';
  return message.replace(/(^|Give )model\.(spot|rate|dividend)\b/, '$1--$2');
}
