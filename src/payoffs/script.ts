// A payoff that the user writes: events that run at given times, keep state and make payments.
import { mergeDates } from '../base/grid.js';
import { logVariance } from '../models/log-variance.js';
import { pathOfToday } from '../models/paths/today.js';
import type { Process } from '../models/process.js';
import { present, type Value } from '../program/graph.js';
import type { Check, Context, Contract } from './contract.js';
import { type Scripted, withRights } from './exercise/rights.js';
import type { Chance } from './exercise/script-claim.js';
import { areExact, type Barrier } from './script/barriers.js';
import { run } from './script/run.js';
import type { Script } from './script/schema.js';
import { type Timeline, timelineOf } from './script/timeline.js';
import { stretch } from './terms.js';

// The default steps where barriers interact. With one on each of three assets of correlation 0.9,
// the value of touching none was 0.4951 on 8 steps, 0.4999 on 128 and 0.5004 on 512, each ± 0.0007.
const STEPS_FOR_BARRIERS = 128;

/**
 * The script's last date, if its payments grow as fast as the assets do, on that date or on all of
 * them. To find out, the script is run on plain numbers, with huge spots and the rest of the model
 * held still. That is skipped unless the model has a heavy tail, since only then does it matter.
 */
function unboundedAt(
  timeline: Timeline,
  dates: readonly number[],
  process: Process,
): number | undefined {
  const last = dates.reduce((latest, time) => Math.max(latest, time), 0);
  if (!process.explodes(last) && logVariance(process, last) <= 1) return undefined;
  const start = pathOfToday(process).state(0);
  const times = mergeDates(last, dates);
  const paid = (spot: number, from: number): number => {
    const risen = start.map((value, i) => (i < process.assets ? spot : value));
    const state = (index: number): readonly Value[] => (index >= from ? risen : start);
    return Math.abs(present(run(timeline, { times, state, discount: () => 1 })));
  };
  const grows = (from: number): boolean => paid(1e40, from) > 1e9 * paid(1e30, from);
  return grows(times.length - 1) || grows(1) ? last : undefined;
}

/** Its barriers as dated events, for a path with no bridges: all touched at once, or none ever. */
function withoutBridges(timeline: Timeline): Timeline[] {
  const { occurrences, barriers } = timeline;
  if (barriers.length === 0) return [timeline];
  const touches = barriers.map((barrier) => ({
    ...barrier,
    time: barrier.from,
    paidAt: barrier.from,
  }));
  const touched = { ...timeline, occurrences: [...occurrences, ...touches], barriers: [] };
  // An underlying that grows without bound cannot miss a level above it.
  const missable = barriers.every(({ above }) => above === undefined);
  return missable ? [touched, { ...timeline, barriers: [] }] : [touched];
}

/** Of the levels that these barriers set on the first state, the one nearest to today's spot. */
function nearestLevel(barriers: readonly Barrier[], process: Process): Contract['kink'] {
  const levels = barriers
    .filter(({ state }) => state === 0)
    .flatMap(({ below, above }) => [
      ...(below === undefined ? [] : [{ level: below, side: -1 as const }]),
      ...(above === undefined ? [] : [{ level: above, side: 1 as const }]),
    ]);
  if (levels.length < 2) return levels[0];
  const spot = present(pathOfToday(process).spot(0));
  return levels.sort((a, b) => Math.abs(a.level - spot) - Math.abs(b.level - spot))[0];
}

function stretchedEvents({ events }: Script, factor: number): Script['events'] {
  return events.map((event) =>
    'at' in event
      ? { ...event, at: stretch(event.at, factor), paidAt: stretch(event.paidAt, factor) }
      : { ...event, from: event.from && event.from * factor, to: event.to && event.to * factor },
  );
}

function contractOn(timeline: Timeline, payoff: Script, { process }: Context): Contract<Script> {
  const { occurrences, barriers, traits } = timeline;
  const dates = [
    ...occurrences.map(({ time }) => time),
    ...barriers.flatMap(({ from, to }) => [from, to]),
  ];
  const unbounded = withoutBridges(timeline).map((each) => unboundedAt(each, dates, process));
  return {
    dates,
    unboundedAt: unbounded.find((time) => time !== undefined),
    discontinuous: traits.discontinuous,
    stretched: (factor) => ({ events: stretchedEvents(payoff, factor) }),
    time: traits.time,
    watch: barriers.length > 0 ? 'extreme' : undefined,
    fewestSteps: areExact(barriers) ? undefined : STEPS_FOR_BARRIERS,
    readsToday: false,
    kink: nearestLevel(
      barriers.filter(({ from }) => from === 0),
      process,
    ),
    barrier: nearestLevel(barriers, process)?.level,
    ways: 'many',
    proxy: { type: 'call', strike: 'floating' },
    signed: traits.signed,
    trace: (path, decide) => run(timeline, path, { decide }),
    checks(path) {
      const checks: Check[] = [];
      run(timeline, path, { check: (check) => checks.push(check) });
      return checks;
    },
  };
}

function read(payoff: Script, context: Context): Scripted {
  const timeline = timelineOf(payoff, context);
  return {
    contract: contractOn(timeline, payoff, context),
    maturity: payoff.maturity,
    rights: timeline.occurrences.flatMap(({ by, time, paidAt }) =>
      by ? { by, time, paidAt } : [],
    ),
    variables: Object.keys(timeline.state).length,
    run(path, decide) {
      const chances: Chance[] = [];
      const total = run(timeline, path, { decide, offered: (chance) => chances.push(chance) });
      return { chances, total };
    },
  };
}

export function script(payoff: Script, context: Context): Contract<Script> {
  return withRights(payoff, context, read);
}
