// A European option that a touch of the barrier ends (out) or starts (in). A knock-out pays its
// rebate at the hit, and a knock-in that never started pays it at maturity.
import * as v from 'valibot';
import { finite, nonNegative, oneOf, record } from '../base/fields.js';
import type { Path } from '../models/paths/path.js';
import { multiply, multiplyAdd, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Context, Contract } from './contract.js';
import { type Monitor, type Survival, smoothSurvival, survival } from './survival.js';
import {
  checkLevel,
  datesOf,
  intrinsic,
  optionType,
  payoffFields,
  scheduleSchema,
  spotAt,
} from './terms.js';

export const barrierSchema = record({
  kind: v.literal('barrier'),
  type: optionType,
  strike: finite,
  barrier: finite,
  knock: oneOf('down-out', 'down-in', 'up-out', 'up-in'),
  monitoring: scheduleSchema,
  rebate: v.optional(nonNegative, 0),
  ...payoffFields,
});

export type Barrier = v.InferOutput<typeof barrierSchema>;

export function barrier(payoff: Barrier, context: Context): Contract {
  const { type, strike, knock, monitoring, rebate, maturity } = payoff;
  checkLevel(context, 'strike', strike, 'at least 0');
  checkLevel(context, 'barrier', payoff.barrier, 'above 0');
  const dates = datesOf(monitoring, maturity, `${context.field}.monitoring`);
  const continuous = monitoring === 'continuous';
  const knocksOut = knock.endsWith('out');
  const monitor: Monitor = {
    barrier: payoff.barrier,
    direction: knock.startsWith('up') ? 1 : -1,
    maturity,
    dates: continuous ? undefined : dates,
    paysAtHit: knocksOut && rebate > 0,
  };

  const watchedAtEnd = continuous || dates.at(-1) === maturity;
  // It could end in the money only beyond the barrier, which no surviving path does.
  const barred =
    watchedAtEnd &&
    (type === 'call') === (monitor.direction === 1) &&
    monitor.direction * (strike - payoff.barrier) >= 0;

  const value = (path: Path, { path: survivor, alive, hitValue }: Survival): Value => {
    const discount = path.discount(maturity);
    const plain = (along: Path): Value =>
      multiply(intrinsic(type, spotAt(along, maturity), strike), discount);
    const survived = barred ? 0 : multiply(alive, plain(survivor));
    if (knocksOut) return multiplyAdd(hitValue, rebate, survived);
    return multiplyAdd(alive, rebate * discount, subtract(plain(path), survived));
  };

  const capped = knock === 'up-out' && watchedAtEnd;
  const paysUntouched = !knocksOut && rebate > 0;
  const opposed = rebate > 0 && knock === (type === 'call' ? 'down-out' : 'up-out');
  const trace = (path: Path): Value => value(path, survival(path, monitor));
  const rebateAtEnd = (path: Path): number => rebate * path.discount(maturity);
  const sides: Contract['sides'] = knocksOut
    ? [
        (path) => survival(path, monitor).hitValue,
        (path) => value(path, { ...survival(path, monitor), hitValue: 0 }),
      ]
    : // The Greeks of the rebate need ordinary paths, though its value does not.
      [rebateAtEnd, (path) => subtract(trace(path), rebateAtEnd(path))];
  return {
    dates,
    watch: continuous ? 'extreme' : undefined,
    unboundedAt: type === 'call' && !capped ? maturity : undefined,
    discontinuous: !continuous,
    signed: paysUntouched,
    baseline: paysUntouched ? rebateAtEnd : undefined,
    sides: opposed || paysUntouched ? sides : undefined,
    trace,
    conditional: (path) => value(path, smoothSurvival(path, monitor)),
  };
}
