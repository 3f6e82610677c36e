// Runs a script's past dates on the history, and gives the script that is left.
import { invalid } from '../../base/errors.js';
import { isAfter } from '../../base/grid.js';
import type { Context } from '../contract.js';
import type { Past } from '../past.js';
import { touchAt } from './barriers.js';
import { type Moment, ScriptRun } from './run.js';
import type { DatedEvent, Script } from './schema.js';
import { checkLists, timelineOf } from './timeline.js';

type Event = Script['events'][number];

const NEVER = { at: [], do: '' };

function datesOfEvent(event: Event): number[] {
  if ('barrier' in event) return [event.from ?? 0, event.to ?? 0];
  return typeof event.at === 'number' ? [] : event.at;
}

/** The event on some of its dates, with their entries of each list. */
function onDates(
  event: DatedEvent,
  keep: (time: number) => boolean,
): DatedEvent & { at: number[] } {
  const at = datesOfEvent(event);
  const kept = (list: readonly number[]): number[] => list.filter((_, i) => keep(at[i]));
  const lists = Object.entries(event.with ?? {}).map(([name, list]) => [name, kept(list)]);
  return {
    ...event,
    at: kept(at),
    paidAt: event.paidAt && kept(event.paidAt),
    with: Object.fromEntries(lists),
  };
}

/** The past alone, moved later by `shift` so that it reads as any script. No right was used in it. */
function pastPart(script: Script, shift: number): Script {
  const { maturity, paidAt = maturity } = script;
  const events = script.events.map((event): Event => {
    if ('barrier' in event) {
      const { from = 0, to = maturity } = event;
      return from < 0 ? { ...event, from: from + shift, to: to + shift } : NEVER;
    }
    if ('by' in event || typeof event.at === 'number') return NEVER;
    const past = onDates(event, (time) => time < 0);
    return {
      ...past,
      at: past.at.map((time) => time + shift),
      paidAt: past.paidAt?.map((time) => time + shift),
    };
  });
  return { ...script, events, maturity: maturity + shift, paidAt: paidAt + shift };
}

export function replayed(script: Script, past: () => Past, context: () => Context): Script {
  const { events, maturity } = script;
  const shift = -events
    .flatMap(datesOfEvent)
    .reduce((a, b) => Math.min(a, b), Math.min(maturity, 0));
  if (shift === 0) return script;
  const { times, fixing, missing } = past();
  const { field } = context();
  for (const [i, event] of events.entries()) {
    if ('barrier' in event) continue;
    checkLists(event, `${field}.events[${i}]`);
    if (maturity < 0 && typeof event.at === 'number')
      throw invalid(`${field}.events[${i}].at`, 'must list its dates, since they are past');
  }
  const timeline = timelineOf(pastPart(script, shift), context());

  const owed = [...(script.owed ?? [])];
  // A missing fixing is NaN, so it is an error only where it decides something.
  let lacking: Error | undefined;
  let due = 0;
  const replay = new ScriptRun(timeline, {
    check({ value, field: at, problem }) {
      if (!Number.isFinite(value)) throw lacking ?? invalid(at, `${problem}, on the history`);
    },
    paid(amount, { event, date }) {
      if (due >= 0 && amount !== 0)
        owed.push({ event, time: date, paidAt: due, amount: Number(amount) });
    },
  });
  const momentAt = (event: number, time: number): Moment => ({
    event,
    date: time,
    time,
    discount: () => 1,
    input(state) {
      const value = fixing(time, state);
      if (Number.isNaN(value)) lacking ??= missing(time, state);
      return value;
    },
  });

  // Between its fixings nothing is known of the past, so a barrier sees those alone.
  const touches = timeline.barriers.flatMap((barrier) => {
    const { from, to, state } = barrier;
    const time = times.find(
      (day) =>
        !isAfter(from, day + shift) &&
        !isAfter(day + shift, to) &&
        touchAt(barrier, fixing(day, state)).touched === 1,
    );
    return time === undefined ? [] : { ...barrier, time: time + shift, paidAt: time + shift };
  });
  const agenda = [...touches, ...timeline.occurrences].sort((a, b) => a.time - b.time);
  for (const { event, formula, time, paidAt } of agenda) {
    [lacking, due] = [undefined, paidAt - shift];
    replay.execute(formula, momentAt(event, time - shift));
  }

  const left = events.map((event, i): Event => {
    if ('at' in event)
      return typeof event.at === 'number' ? event : onDates(event, (time) => time >= 0);
    const over = (event.to ?? maturity) < 0 || touches.some((touch) => touch.event === i);
    return over ? NEVER : { ...event, from: Math.max(event.from ?? 0, 0) };
  });
  const state = Object.keys(script.state).map((name, i) => [name, Number(replay.variables[i])]);
  const expired = maturity < 0 && { maturity: 0, paidAt: undefined };
  return { ...script, events: left, state: Object.fromEntries(state), owed, ...expired };
}
