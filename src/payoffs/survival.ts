// The chance that a path has not touched a barrier. Touching counts as crossing.

import { indexOf } from '../base/grid.js';
import { atHit, crossingProbability, type Direction } from '../models/paths/bridge.js';
import type { Path } from '../models/paths/path.js';
import {
  add,
  divide,
  exp,
  less,
  log,
  multiply,
  multiplyAdd,
  normalCdf,
  normalQuantile,
  sqrt,
  subtract,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Context, Contract } from './contract.js';
import { checkLevel, datesOf, type Schedule, stretch } from './terms.js';

export interface Monitor {
  barrier: number;
  direction: Direction;
  maturity: number;
  /** Undefined when the barrier is watched all the time. */
  dates: readonly number[] | undefined;
  /** Whether `Survival.hitValue` is needed. */
  paysAtHit: boolean;
}

export interface Survival {
  /** The path that `alive` belongs to. */
  path: Path;
  alive: Value;
  /** Today's value of 1 paid at the hit. */
  hitValue: Value;
}

/** The monitor of a barrier or a touch, and what follows from it for the contract. */
export function monitorOf(
  terms: Pick<Monitor, 'barrier' | 'maturity'> & { monitoring: Schedule },
  direction: Direction,
  paysAtHit: boolean,
  context: Context,
): [Monitor, Omit<Contract<typeof terms>, 'unboundedAt' | 'signed' | 'ways' | 'proxy' | 'trace'>] {
  const { barrier, maturity, monitoring: schedule } = terms;
  checkLevel(context, 'barrier', barrier, 'above 0');
  const dates = datesOf(schedule, maturity, `${context.field}.monitoring`);
  const continuous = schedule === 'continuous';
  return [
    { barrier, direction, maturity, dates: continuous ? undefined : dates, paysAtHit },
    {
      dates,
      stretched: (factor) => ({ monitoring: stretch(schedule, factor) }),
      time: 'unread',
      watch: continuous ? 'extreme' : undefined,
      readsToday: false,
      kink: continuous || dates.includes(0) ? { level: barrier, side: direction } : undefined,
      barrier,
      discontinuous: !continuous,
    },
  ];
}

export function isClear(spot: Value, { barrier, direction }: Monitor): Value {
  return direction === 1 ? less(spot, barrier) : less(barrier, spot);
}

function tally(monitor: Monitor): {
  alive: Value;
  hitValue: Value;
  pass(chance: Value, discount: () => Value): void;
} {
  return {
    alive: 1,
    hitValue: 0,
    pass(chance, discount) {
      const after = multiply(this.alive, chance);
      if (monitor.paysAtHit)
        this.hitValue = multiplyAdd(subtract(this.alive, after), discount(), this.hitValue);
      this.alive = after;
    },
  };
}

export function survival(path: Path, monitor: Monitor): Survival {
  const { barrier, direction, dates } = monitor;
  const { times, discount } = path;
  const count = tally(monitor);
  const observe = (index: number): void =>
    count.pass(isClear(path.spot(index), monitor), () => discount(times[index]));

  if (dates) {
    for (const date of dates) observe(indexOf(times, date));
  } else {
    const last = indexOf(times, monitor.maturity);
    observe(0);
    for (let step = 0; step < last; step++) {
      const [start, end] = [discount(times[step]), discount(times[step + 1])];
      const within = (share: Value): Value =>
        multiply(exp(multiply(share, log(divide(end, start)))), start);
      const crossing = crossingProbability(path.bridge(step), barrier, direction);
      count.pass(subtract(1, crossing), () => atHit(path, step, barrier, direction, within));
    }
    // A jump or a dividend can cross at the very end. Earlier ones show in the next bridge.
    observe(last);
  }
  return { path, alive: count.alive, hitValue: count.hitValue };
}

/**
 * The same expectations with no jump at a discrete barrier: each watched step is drawn on the near
 * side, and weighted by the chance of that. Glasserman and Staum, "Conditioning on one-step survival
 * for barrier option simulations" (2001).
 */
export function smoothSurvival(original: Path, monitor: Monitor): Survival {
  const { barrier, direction, dates } = monitor;
  if (!dates || !original.steer) return survival(original, monitor);
  const { times, discount } = original;
  const watched = new Set(dates.map((date) => indexOf(times, date)));
  const count = tally(monitor);
  if (watched.has(0)) count.pass(isClear(original.spot(0), monitor), () => 1);

  const path = original.steer(({ step, mean, variance, normal }) => {
    if (!watched.has(step + 1)) return multiply(sqrt(variance), normal);
    if (variance === 0) {
      count.pass(isClear(exp(mean), monitor), () => discount(times[step + 1]));
      return 0;
    }
    const outward = multiply(sqrt(add(variance, 1e-200)), direction);
    const chance = normalCdf(divide(subtract(Math.log(barrier), mean), outward));
    count.pass(chance, () => discount(times[step + 1]));
    return multiply(
      outward,
      normalQuantile(multiply(chance, normalCdf(multiply(normal, direction)))),
    );
  });
  return { path, alive: count.alive, hitValue: count.hitValue };
}
