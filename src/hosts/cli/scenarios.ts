// The rows of `scenarios`, for the terminal and for a spreadsheet.
import type { Warning } from '../../base/errors.js';
import type { ScenarioRow } from '../../jobs/scenarios/rows.js';
import type { Scenarios } from '../../jobs/scenarios/scenarios.js';
import { moveLabel } from '../charts/moves.js';
import { textCell } from './csv.js';
import { digits, error, type Table } from './tables.js';

const FIGURES = ['value', 'stdError', 'change', 'changeStdError'] as const;

export function scenariosTable({ rows }: Scenarios): Table {
  return {
    heading: ['scenario', 'price', 'standard error', 'change', 'standard error'],
    rows: rows.map(({ scenario, value, stdError, change, changeStdError }, i) => [
      `[${i}] ${Object.entries(scenario)
        .map(([path, move]) => moveLabel(path, move))
        .join(', ')}`,
      digits(value, stdError),
      error(stdError),
      digits(change, changeStdError),
      error(changeStdError),
    ]),
  };
}

/** The base, then a row for each scenario. Each way in which a field moves has a column of numbers. */
export function scenariosCsv({ base, rows }: Scenarios): string {
  const amounts = rows.map(({ scenario }) => {
    const cells = Object.entries(scenario).map(([path, move]): [string, number] => {
      const [[way, amount]] =
        typeof move === 'number' ? [['', move] as const] : Object.entries(move);
      return [`${path} ${way}`.trim(), amount];
    });
    return new Map(cells);
  });
  const columns = [...new Set(amounts.flatMap((cells) => [...cells.keys()]))];
  const line = (
    name: string | number,
    row: Pick<ScenarioRow, (typeof FIGURES)[number]>,
    cells?: Map<string, number>,
  ): string =>
    [
      name,
      ...columns.map((column) => cells?.get(column)),
      ...FIGURES.map((key) => row[key]),
    ].join();
  const lines = [
    ['scenario', ...columns, ...FIGURES].map(textCell).join(),
    line('base', { ...base, change: 0, changeStdError: 0 }),
    ...rows.map((row, i) => line(i, row, amounts[i])),
  ];
  return `${lines.join('\n')}\n`;
}

/** The base's warnings, then each further kind once, with the first scenario that has it. */
export function scenarioWarnings({ base, rows }: Scenarios): Warning[] {
  const found = new Map<string, { warning: Warning; indices: number[] }>();
  for (const [i, { warnings }] of rows.entries()) {
    for (const warning of warnings) {
      if (base.warnings.some(({ message }) => message === warning.message)) continue;
      const entry = found.get(warning.code) ?? { warning, indices: [] };
      found.set(warning.code, entry);
      entry.indices.push(i);
    }
  }
  const further = [...found.values()].map(({ warning, indices: [first, ...others] }) => {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    return { ...warning, message: `scenarios[${first}]${more}: ${warning.message}` };
  });
  return [...base.warnings, ...further];
}
