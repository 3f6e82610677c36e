// A payoff that the user writes: events that run at given times, keep state and make payments.
import * as v from 'valibot';
import { overLimit } from '../base/errors.js';
import { list, record } from '../base/fields.js';
import { indexOf, mergeDates } from '../base/grid.js';
import { foresee } from '../base/pace.js';
import { logVariance } from '../models/log-variance.js';
import { pseudoRandom } from '../models/noise/noise.js';
import type { Path } from '../models/paths/path.js';
import type { Process } from '../models/process.js';
import { checkTotalLength, formulaSchema, namedNumbers } from '../models/script/fields.js';
import { Guard } from '../models/script/guard.js';
import { LIMITS } from '../models/script/limits.js';
import { readEvent } from '../models/script/read.js';
import { vocabularyOf } from '../models/script/scope.js';
import { type Decide, traceFormula } from '../models/script/trace.js';
import { traitsOf } from '../models/script/traits.js';
import type { Formula } from '../models/script/tree.js';
import { multiplyAdd } from '../program/arithmetic.js';
import { present, type Value } from '../program/graph.js';
import type { Check, Context, Contract } from './contract.js';
import { datesOf, datesSchema, payoffFields, stretch } from './terms.js';

export const scriptSchema = record({
  kind: v.literal('script'),
  parameters: namedNumbers,
  state: namedNumbers,
  events: list(record({ at: datesSchema, do: formulaSchema }), 1, LIMITS.events),
  ...payoffFields,
});

export type Script = v.InferOutput<typeof scriptSchema>;

/** One event at one of its dates. */
interface Occurrence {
  formula: Formula;
  time: number;
}

interface Timeline {
  state: Script['state'];
  occurrences: readonly Occurrence[];
  fused: boolean;
  decide?: Decide;
}

function checkWork({ events }: Script, formulas: readonly Formula[], field: string): void {
  const counts = events.map(({ at }) => (typeof at === 'number' ? at : at.length));
  const work = formulas.reduce((total, { size }, i) => total + size * counts[i], 0);
  if (work <= LIMITS.work) {
    foresee(work / 2);
    return;
  }
  const problem = `take ${work} operations over all their dates, past the limit of ${LIMITS.work}`;
  throw overLimit(`${field}.events`, `${problem}: use fewer dates or shorter formulas`);
}

/** 49 (1/49) falls short of 1, which `t >= 1` must not notice. */
function tidy(time: number): number {
  const round = Math.round(time * 1e6) / 1e6;
  return Math.abs(round - time) <= 2 * Number.EPSILON * time ? round : time;
}

function run(
  { state, occurrences, fused, decide }: Timeline,
  path: Pick<Path, 'times' | 'state' | 'discount'>,
  report?: (check: Check) => void,
): Value {
  const names = Object.keys(state);
  const variables: Value[] = Object.values(state);
  const guard = new Guard();
  let total: Value = 0;

  // The sort is stable, so events at one time of the grid keep their listed order.
  const placed = occurrences.map(({ formula, time }) => ({
    formula,
    time,
    index: indexOf(path.times, time),
  }));
  for (const { formula, time, index } of placed.sort((a, b) => a.index - b.index)) {
    const { field } = formula;
    let inputs: readonly Value[] | undefined;
    traceFormula(formula, {
      time: tidy(time),
      guard,
      fused,
      variables,
      decide,
      input(i) {
        inputs ??= path.state(index);
        guard.watchInput(inputs[i]);
        return inputs[i];
      },
      pay(value, place) {
        report?.({ value, time, field, problem: `pays NaN or an infinite amount at ${place}` });
        total = multiplyAdd(value, path.discount(time), total);
      },
      undecided(value, place) {
        report?.({ value, time, field, problem: `tests a condition that is NaN at ${place}` });
      },
    });
    for (const slot of formula.assigned) {
      const value = variables[slot];
      report?.({ value, time, field, problem: `makes the state "${names[slot]}" NaN or infinite` });
      guard.demand(value);
    }
  }
  return guard.applyTo(total);
}

/**
 * The last date, if what is paid grows as fast as the assets do there, or at all the dates. Runs on
 * plain numbers tell, with the model standing still otherwise. Only a heavy tail makes it matter.
 */
function unboundedAt(
  timeline: Timeline,
  dates: readonly number[],
  process: Process,
): number | undefined {
  const last = dates.reduce((latest, time) => Math.max(latest, time), 0);
  if (!process.explodes(last) && logVariance(process, last) <= 1) return undefined;
  const start = process.trace([0], pseudoRandom(process.factors)).state(0);
  const times = mergeDates(last, dates);
  const paid = (spot: number, from: number): number => {
    const risen = start.map((value, i) => (i < process.assets ? spot : value));
    const state = (index: number): readonly Value[] => (index >= from ? risen : start);
    return Math.abs(present(run(timeline, { times, state, discount: () => 1 })));
  };
  const grows = (from: number): boolean => paid(1e40, from) > 1e9 * paid(1e30, from);
  return grows(times.length - 1) || grows(1) ? last : undefined;
}

export function script(payoff: Script, { process, field }: Context): Contract<Script> {
  const { parameters, state, events, maturity } = payoff;
  const texts = events.map((event) => event.do);
  checkTotalLength(texts, `${field}.events`);
  const vocabulary = vocabularyOf(
    field,
    process.names,
    parameters,
    Object.keys(state),
    process.indexedNames,
  );
  const formulas = texts.map((text, i) => readEvent(text, `${field}.events[${i}].do`, vocabulary));
  checkWork(payoff, formulas, field);

  const occurrences = formulas.flatMap((formula, i) =>
    datesOf(events[i].at, maturity, `${field}.events[${i}].at`).map((time) => ({ formula, time })),
  );
  const prices = process.positive ? process.assets : 0;
  const { discontinuous, time, signed } = traitsOf(formulas, Object.values(state), prices);
  const timeline = { state, occurrences, fused: !discontinuous };
  const dates = occurrences.map(({ time }) => time);
  return {
    dates,
    unboundedAt: unboundedAt(timeline, dates, process),
    discontinuous,
    stretched: (factor) => ({
      events: events.map((event) => ({ ...event, at: stretch(event.at, factor) })),
    }),
    time,
    watch: undefined,
    readsToday: false,
    kink: undefined,
    barrier: undefined,
    ways: 'many',
    proxy: { type: 'call', strike: 'floating' },
    signed,
    trace: (path, decide) => run({ ...timeline, decide }, path),
    checks(path) {
      const checks: Check[] = [];
      run(timeline, path, (check) => checks.push(check));
      return checks;
    },
  };
}
