// Splits a script's payments into flows: one for each event and each date on which it can pay.
import type { Path } from '../../models/paths/path.js';
import type { Statement } from '../../models/script/tree.js';
import { equal, multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Context } from '../contract.js';
import { run } from './run.js';
import type { Script } from './schema.js';
import { timelineOf } from './timeline.js';

export interface Flows {
  /** In order of time. A barrier has one, at the end of its window. */
  dates: { event: number; time: number }[];
  /** For each of them: 1 on a path that pays, and what it pays, discounted. `ends` is the contract's. */
  trace(path: Path, ends?: readonly Value[]): { pays: Value; value: Value }[];
}

function mayPay(statements: readonly Statement[]): boolean {
  return statements.some(
    (each) =>
      each.kind === 'pay' || (each.kind === 'if' && mayPay([...each.taken, ...each.otherwise])),
  );
}

export function flowsOf(script: Script, context: Context): Flows {
  const timeline = timelineOf(script, context);
  const ends = new Map(timeline.barriers.map(({ event, to }) => [event, to]));
  const keyOf = (event: number, time: number): string => `${event} ${ends.get(event) ?? time}`;
  const owed = timeline.owed.map((debt) => ({
    ...debt,
    event: debt.event ?? 0,
    time: debt.time ?? debt.paidAt,
  }));
  const barriers = timeline.barriers.map((barrier) => ({ ...barrier, time: barrier.to }));
  const paying = [...timeline.occurrences, ...barriers].filter(({ formula }) =>
    mayPay(formula.statements),
  );
  const distinct = new Map(
    [...owed, ...paying].map(({ event, time }) => [keyOf(event, time), { event, time }]),
  );
  const dates = [...distinct.values()].sort((a, b) => a.time - b.time || a.event - b.event);
  return {
    dates,
    trace(path, ends = []) {
      const values = new Map<string, Value>();
      const note = (key: string, amount: Value, discount: Value): unknown =>
        values.set(key, multiplyAdd(amount, discount, values.get(key) ?? 0));
      for (const { event, time, amount, paidAt } of owed)
        note(keyOf(event, time), amount, path.discount(paidAt));
      let alive: Value = 1;
      let rights = 0;
      run(timeline, path, {
        paid: (amount, { event, date, discount }) =>
          note(keyOf(event, date), multiply(amount, alive), discount()),
        offered({ amount }, { event, date, discount }) {
          const used = ends[rights++] ?? 0;
          note(keyOf(event, date), multiply(amount, used), discount());
          alive = subtract(alive, used);
        },
      });
      return dates.map(({ event, time }) => {
        const value = values.get(keyOf(event, time)) ?? 0;
        return { pays: subtract(1, equal(value, 0)), value: multiply(value, script.quantity) };
      });
    },
  };
}
