// A script once it is read: what runs on which date, and which barriers are watched in between.
import { invalid, overLimit } from '../../base/errors.js';
import { equalDates, isAfter } from '../../base/grid.js';
import { foresee } from '../../base/pace.js';
import { checkTotalLength } from '../../models/script/fields.js';
import { LIMITS } from '../../models/script/limits.js';
import { readEvent } from '../../models/script/read.js';
import { type Vocabulary, vocabularyOf, withConstants } from '../../models/script/scope.js';
import { type Traits, traitsOf } from '../../models/script/traits.js';
import type { Formula, Statement } from '../../models/script/tree.js';
import type { Context } from '../contract.js';
import { checkByMaturity } from '../terms.js';
import { type Barrier, barrierOf, checkWatched, whenTouched } from './barriers.js';
import { readRight } from './right.js';
import type { DatedEvent, RightEvent, Script } from './schema.js';

/** One event on one of its dates. */
export interface Occurrence {
  /** Its place among the script's events. */
  event: number;
  time: number;
  paidAt: number;
  formula: Formula;
  /** Who may end the script here, if the event is a right. Its formula then says what that pays. */
  by?: RightEvent['by'];
}

export interface Timeline {
  state: Script['state'];
  occurrences: readonly Occurrence[];
  barriers: readonly Barrier[];
  traits: Traits;
  owed: NonNullable<Script['owed']>;
}

function countOf({ at }: DatedEvent): number {
  return typeof at === 'number' ? at : at.length;
}

function checkWork({ events }: Script, formulas: readonly Formula[], field: string): void {
  const counts = events.map((event) => ('at' in event ? countOf(event) : 1));
  const work = formulas.reduce((total, { size }, i) => total + size * counts[i], 0);
  if (work <= LIMITS.work) {
    foresee(work / 2);
    return;
  }
  const problem = `take ${work} operations over all their dates, past the limit of ${LIMITS.work}`;
  throw overLimit(`${field}.events`, `${problem}: use fewer dates or shorter formulas`);
}

export function checkLists(event: DatedEvent, field: string): void {
  const constants = Object.entries(event.with ?? {}).map(
    ([name, list]) => [`with.${name}`, list] as const,
  );
  for (const [name, list] of [['paidAt', event.paidAt] as const, ...constants]) {
    if (!list || list.length === countOf(event)) continue;
    const problem = `must have one entry for each of the ${countOf(event)} dates`;
    throw invalid(`${field}.${name}`, `${problem}, received ${list.length}`);
  }
}

/** The formula after statements that set the constants of `with`, whose slots follow the state's. */
function given(formula: Formula, constants: readonly number[], { slots }: Vocabulary): Formula {
  if (constants.length === 0) return formula;
  const settings = constants.map(
    (value, i): Statement => ({
      kind: 'assign',
      slot: slots + i,
      value: { kind: 'number', value },
    }),
  );
  return { ...formula, statements: [...settings, ...formula.statements] };
}

/** The dates of an event as they are listed, each with the date of its payments. */
function paymentDates(
  { at, paidAt }: DatedEvent,
  { maturity, paidAt: lastPaidAt = maturity }: Script,
  field: string,
): Pick<Occurrence, 'time' | 'paidAt'>[] {
  const times = typeof at === 'number' ? equalDates(maturity, at) : at;
  return times.map((listed, i) => {
    checkByMaturity(listed, maturity, `${field}.at[${i}]`);
    const time = Math.min(listed, maturity);
    if (!paidAt) return { time, paidAt: isAfter(maturity, time) ? time : lastPaidAt };
    if (!isAfter(time, paidAt[i])) return { time, paidAt: paidAt[i] };
    throw invalid(
      `${field}.paidAt[${i}]`,
      `must not be before its date, ${time}, received ${paidAt[i]}`,
    );
  });
}

export function timelineOf(script: Script, context: Context): Timeline {
  const { parameters, state, events, maturity } = script;
  const { process, field } = context;
  const fieldOf = (i: number): string => `${field}.events[${i}]`;
  checkTotalLength(
    events.flatMap((event) => ('by' in event ? [event.exercise, event.if ?? ''] : event.do)),
    `${field}.events`,
  );
  const vocabulary = vocabularyOf(
    field,
    process.names,
    parameters,
    Object.keys(state),
    process.indexedNames,
  );
  const listsOf = (i: number): Record<string, number[]> =>
    ('at' in events[i] && events[i].with) || {};
  const formulas = events.map((event, i) => {
    const known = withConstants(vocabulary, Object.keys(listsOf(i)), `${fieldOf(i)}.with`);
    const formula =
      'by' in event
        ? readRight(event, fieldOf(i), known)
        : readEvent(event.do, `${fieldOf(i)}.do`, known);
    return { ...formula, size: formula.size + known.slots - vocabulary.slots };
  });
  checkWork(script, formulas, field);

  const occurrences = events.flatMap((event, i): Occurrence[] => {
    if (!('at' in event)) return [];
    checkLists(event, fieldOf(i));
    const by = 'by' in event ? event.by : undefined;
    const lists = Object.values(listsOf(i));
    return paymentDates(event, script, fieldOf(i)).map((dates, date) => {
      const constants = lists.map((list) => list[date]);
      return { event: i, by, ...dates, formula: given(formulas[i], constants, vocabulary) };
    });
  });
  const barriers = events.flatMap((event, i) =>
    'barrier' in event
      ? barrierOf(
          event,
          { event: i, formula: formulas[i], maturity, vocabulary },
          { ...context, field: fieldOf(i) },
        )
      : [],
  );
  checkWatched(barriers, field);

  // Traits need only the signs that a constant takes, and that a touch rests on the path.
  const outlines = formulas.flatMap((formula, i) => {
    if ('barrier' in events[i]) return whenTouched(formula, { kind: 'input', index: 0 });
    const lists = Object.values(listsOf(i));
    const ends = (pick: (a: number, b: number) => number): number[] =>
      lists.map((list) => list.reduce((a, b) => pick(a, b), 0));
    return given(given(formula, ends(Math.min), vocabulary), ends(Math.max), vocabulary);
  });
  const traits = traitsOf(outlines, Object.values(state), process.positive ? process.assets : 0);
  return { state, occurrences, barriers, traits, owed: script.owed ?? [] };
}
