import * as v from 'valibot';
import { invalid } from '../../base/errors.js';
import { finite, list, nonNegative, oneOf, record } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import { type Move, type Scenario, scenarioSchema } from '../../jobs/scenarios/moves.js';
import type { Scenarios } from '../../jobs/scenarios/scenarios.js';
import { chartFields, objectWith, text } from './input.js';
import { linesWithBars } from './lines.js';
import { moveLabel } from './moves.js';
import { type Chart, type ChartOptions, figure, linear, plot, Z_95 } from './style.js';

export interface LadderOptions extends ChartOptions {
  /** The path of the field on the horizontal axis. Default: the one that has the most moves. */
  field?: string;
  /** Default: the change from the base. */
  show?: 'change' | 'value';
}

const optionsSchema = record({
  ...chartFields(640, 280),
  field: v.optional(text),
  show: v.optional(oneOf('change', 'value'), 'change'),
});

const RESULT = 'the result of scenarios';
const rowSchema = objectWith(`a row of ${RESULT}`, {
  scenario: scenarioSchema,
  value: finite,
  stdError: nonNegative,
  change: finite,
  changeStdError: nonNegative,
});
const resultSchema = objectWith(RESULT, {
  base: objectWith('an estimate', { value: finite }),
  rows: list(rowSchema, 1, 10_000),
});

/** For each way to move a field: how an axis names it, and the amount that moves nothing. */
const WAYS = {
  set: { suffix: '', neutral: undefined },
  add: { suffix: ', plus', neutral: 0 },
  times: { suffix: ', times', neutral: 1 },
};

function wayOf(move: Move): [keyof typeof WAYS, number] {
  if (typeof move === 'number') return ['set', move];
  return 'add' in move ? ['add', move.add] : ['times', move.times];
}

function mostMoved(scenarios: readonly Scenario[]): string | undefined {
  const moves = new Map<string, Set<string>>();
  for (const [path, move] of scenarios.flatMap(Object.entries)) {
    moves.set(path, (moves.get(path) ?? new Set()).add(wayOf(move).join()));
  }
  return [...moves].sort(([, a], [, b]) => b.size - a.size)[0]?.[0];
}

/** A ladder of scenarios against one field, with a line for each set of moves of the others. */
export function ladderChart(result: Scenarios, options: LadderOptions = {}): Chart {
  const { show, ...chosen } = parse(optionsSchema, options, 'options');
  const { base, rows } = parse(resultSchema, result, 'ladder');
  const scenarios = rows.map(({ scenario }) => scenario);
  const field = chosen.field ?? mostMoved(scenarios) ?? '';
  const first = scenarios.find((scenario) => Object.hasOwn(scenario, field));
  if (!first) throw invalid('options.field', 'must be a field that a scenario moves');
  const [way] = wayOf(first[field]);

  // A lone line needs no name.
  const unmoved = scenarios.some((each) => Object.keys(each).some((path) => path !== field))
    ? 'no other move'
    : '';
  const points = rows.map((row, i) => {
    const { [field]: move, ...others } = row.scenario;
    const [itsWay, x] = move === undefined ? [way, WAYS[way].neutral] : wayOf(move);
    if (itsWay !== way || x === undefined) {
      throw invalid(
        `ladder.rows[${i}].scenario`,
        `must move ${field} in the way that the others do`,
      );
    }
    const labels = Object.entries(others).map(([path, other]) => moveLabel(path, other));
    const y = row[show];
    const bar = Z_95 * (show === 'change' ? row.changeStdError : row.stdError);
    return { line: labels.join(', ') || unmoved, x, y, low: y - bar, high: y + bar };
  });

  const quantity = show === 'change' ? 'Change' : 'Price';
  const subtitle = `The base is ${figure(base.value, 7)}. Bars are 95% intervals`;
  const x = linear(field + WAYS[way].suffix, { zero: false, nice: false, padding: 16 })('x');
  return {
    ...plot(chosen, `${quantity} against ${field}`, subtitle),
    layer: linesWithBars(points, 'line', x, quantity, show === 'change'),
  };
}
