// Runs a script's timeline along a path.
import { indexOf } from '../../base/grid.js';
import type { Path } from '../../models/paths/path.js';
import { Guard } from '../../models/script/guard.js';
import { type Decide, traceFormula } from '../../models/script/trace.js';
import type { Formula } from '../../models/script/tree.js';
import { divide, exp, log, max, multiply, multiplyAdd, select } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Check } from '../contract.js';
import type { Chance } from '../exercise/script-claim.js';
import {
  type Barrier,
  inOrderOfTouch,
  type Touch,
  touchAt,
  touchWithin,
  whenTouched,
} from './barriers.js';
import type { Occurrence, Timeline } from './timeline.js';

/** Where a formula runs. A touch between two times of the grid has the later as its `date`. */
export interface Moment {
  event: number;
  date: number;
  /** What `t` is. */
  time: Value;
  /** The discount factor of what it pays. */
  discount(): Value;
  /** One of the model's states. */
  input(index: number): Value;
}

export interface Listeners {
  decide?: Decide;
  /** Is called with each value that must be finite, in the order in which they arise. */
  check?(check: Check): void;
  /** The amount is not discounted, and is 0 on the paths that do not pay. */
  paid?(amount: Value, moment: Moment): void;
  /**
   * Is called with each right, which is then left unused. Without this listener, a right runs as a
   * payment.
   */
  offered?(chance: Chance, moment: Moment): void;
}

/**
 * Removes the rounding from a time. For example 49 × (1/49) is just under 1, and `t >= 1` must
 * hold.
 */
function tidy(time: number): number {
  const round = Math.round(time * 1e6) / 1e6;
  return Math.abs(round - time) <= 2 * Number.EPSILON * time ? round : time;
}

/** A script as it goes along one path. */
export class ScriptRun {
  /** The script's state, and after it the locals of the last formula. */
  readonly variables: Value[];
  /** What has been paid or promised so far, discounted. */
  total: Value = 0;
  readonly guard = new Guard();
  private readonly names: readonly string[];
  /** 1 on the paths that have touched it. */
  private readonly touched = new Map<Barrier, Value>();

  constructor(
    private readonly timeline: Timeline,
    private readonly listeners: Listeners = {},
  ) {
    this.names = Object.keys(timeline.state);
    this.variables = Object.values(timeline.state);
  }

  private readonly pay = (amount: Value, moment: Moment): void => {
    this.listeners.paid?.(amount, moment);
    this.total = multiplyAdd(amount, moment.discount(), this.total);
  };

  /** Gives what the formula comes to, if it ends in an expression. */
  execute(formula: Formula, moment: Moment, pay = this.pay): Value {
    const { guard, variables } = this;
    const { decide, check } = this.listeners;
    const report = (value: Value, problem: string): void =>
      check?.({ value, time: moment.date, field: formula.field, problem });
    const result = traceFormula(formula, {
      time: moment.time,
      guard,
      fused: !this.timeline.traits.discontinuous,
      variables,
      decide,
      input(index) {
        const value = moment.input(index);
        guard.watchInput(value);
        return value;
      },
      pay: (amount, place) => {
        report(amount, `pays NaN or an infinite amount at ${place}`);
        pay(amount, moment);
      },
      undecided: (fault, place) => report(fault, `tests a condition that is NaN at ${place}`),
    });
    for (const slot of formula.assigned) {
      report(variables[slot], `makes the state "${this.names[slot]}" NaN or infinite`);
      guard.demand(variables[slot]);
    }
    return result;
  }

  /** What using a right would come to. */
  offer(formula: Formula, moment: Moment): Chance {
    let amount: Value = 0;
    const allowed = this.execute(formula, moment, (offered) => {
      amount = offered;
      this.guard.demand(offered);
    });
    const variables = this.variables.slice(0, this.names.length);
    return { allowed, amount, owed: this.total, variables };
  }

  /** Runs a barrier's formula on the paths for which this is its first touch. */
  touch(barrier: Barrier, { touched, level }: Touch, moment: Moment): void {
    const before = this.touched.get(barrier) ?? 0;
    const first = select(before, 0, touched);
    this.touched.set(barrier, max(before, touched));
    if (typeof first !== 'number') this.guard.trust(first);
    this.execute(whenTouched(barrier.formula, { kind: 'number', value: first }), {
      ...moment,
      input: (index) => (index === barrier.state ? level : moment.input(index)),
    });
  }
}

type Stage = Pick<Path, 'times' | 'state' | 'discount'>;

function momentOf(
  { event, time, paidAt }: Omit<Occurrence, 'formula'>,
  path: Stage,
  index: number,
): Moment {
  let inputs: readonly Value[] | undefined;
  return {
    event,
    date: time,
    time: tidy(time),
    discount: () => path.discount(paidAt),
    input(state) {
      inputs ??= path.state(index);
      return inputs[state];
    },
  };
}

/** Follows the barriers through the steps that lead up to an index of the grid. */
function watcherOf(
  script: ScriptRun,
  barriers: readonly Barrier[],
  path: Path,
): (index: number) => void {
  const { times, discount } = path;
  const states = [...new Set(barriers.map(({ state }) => state))];
  const windows = inOrderOfTouch(barriers).map((barrier) => ({
    barrier,
    first: indexOf(times, barrier.from),
    end: indexOf(times, barrier.to),
  }));
  let step = 0;
  return (index) => {
    for (; step < index; step++) {
      const [start, date] = [times[step], times[step + 1]];
      for (const { barrier, first, end } of windows) {
        if (step < first || step >= end) continue;
        const { event, state } = barrier;
        const atEnd = momentOf({ event, time: date, paidAt: date }, path, step + 1);
        let touch = touchWithin(barrier, path, step, states.indexOf(state));
        // A jump or a dividend can cross at the very end. The next bridge shows it, but too late
        // for an event on that date.
        if (step + 1 === index || step + 1 === end) {
          const last = touchAt(barrier, atEnd.input(state));
          touch = {
            touched: max(touch.touched, last.touched),
            share: select(touch.touched, touch.share, 1),
            level: select(touch.touched, touch.level, last.level),
          };
        }
        const decay = log(divide(discount(date), discount(start)));
        script.touch(barrier, touch, {
          ...atEnd,
          time: multiplyAdd(touch.share, date - start, start),
          discount: () => multiply(exp(multiply(touch.share, decay)), discount(start)),
        });
      }
    }
  };
}

/** What the script pays, discounted. Only barriers need more of the path than its `Stage`. */
export function run(timeline: Timeline, path: Stage, listeners?: Listeners): Value {
  const { occurrences, barriers } = timeline;
  const script = new ScriptRun(timeline, listeners);
  for (const { amount, paidAt } of timeline.owed)
    script.total = multiplyAdd(amount, path.discount(paidAt), script.total);
  const watchUpTo = watcherOf(script, barriers, path as Path);
  const openings = barriers.map((barrier) => ({
    ...barrier,
    barrier,
    time: barrier.from,
    paidAt: barrier.from,
  }));
  // Events at one time of the grid keep their listed order.
  const items: (Occurrence & { barrier?: Barrier })[] = [...occurrences, ...openings];
  const agenda = items
    .map((item) => ({ item, index: indexOf(path.times, item.time) }))
    .sort((a, b) => a.index - b.index || a.item.event - b.item.event);

  for (const { item, index } of agenda) {
    watchUpTo(index);
    const moment = momentOf(item, path, index);
    if (item.barrier)
      script.touch(item.barrier, touchAt(item.barrier, moment.input(item.barrier.state)), moment);
    else if (item.by && listeners?.offered)
      listeners.offered(script.offer(item.formula, moment), moment);
    else script.execute(item.formula, moment);
  }
  watchUpTo(path.times.length - 1);
  return script.guard.applyTo(script.total);
}
