// A European option that a touch of the barrier ends (out) or starts (in). A knock-out pays its
// rebate at the hit, and a knock-in that never started pays it at maturity.
import * as v from 'valibot';
import { finite, nonNegative, oneOf, record } from '../base/fields.js';
import type { Path } from '../models/paths/path.js';
import { multiply, multiplyAdd, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { clearanceOf } from './clearance.js';
import type { Context, Contract } from './contract.js';
import { monitorOf, type Survival, smoothSurvival, survival } from './survival.js';
import {
  checkLevel,
  optionType,
  paidOn,
  paymentDiscount,
  payoffFields,
  scheduleSchema,
  signOf,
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
  const { type, strike, knock, rebate, maturity } = payoff;
  checkLevel(context, 'strike', strike, 'at least 0');
  const knocksOut = knock.endsWith('out');
  const direction = knock.startsWith('up') ? 1 : -1;
  const [monitor, monitored] = monitorOf(payoff, direction, knocksOut && rebate > 0, context);

  const watchedAtEnd = !monitor.dates || monitor.dates.at(-1) === maturity;
  // It could end in the money only beyond the barrier, which no surviving path does.
  const barred =
    watchedAtEnd &&
    (type === 'call') === (direction === 1) &&
    direction * (strike - payoff.barrier) >= 0;

  const value = (path: Path, { path: survivor, alive, hitValue }: Survival): Value => {
    const discount = paymentDiscount(path, payoff);
    const plain = (along: Path): Value => paidOn(spotAt(along, maturity), along, payoff);
    const survived = barred ? 0 : multiply(alive, plain(survivor));
    if (knocksOut) return multiplyAdd(hitValue, rebate, survived);
    return multiplyAdd(alive, multiply(rebate, discount), subtract(plain(path), survived));
  };

  const capped = knock === 'up-out' && watchedAtEnd;
  const paysUntouched = !knocksOut && rebate > 0;
  const opposed = rebate > 0 && knock === (type === 'call' ? 'down-out' : 'up-out');
  const trace = (path: Path): Value => value(path, survival(path, monitor));
  const rebateAtEnd = (path: Path): Value => multiply(rebate, paymentDiscount(path, payoff));
  const ways: Contract['ways'] = knocksOut
    ? [
        (path) => survival(path, monitor).hitValue,
        (path) => value(path, { ...survival(path, monitor), hitValue: 0 }),
      ]
    : // The Greeks of the rebate need ordinary paths, though its value does not.
      [rebateAtEnd, (path) => subtract(trace(path), rebateAtEnd(path))];
  return {
    proxy: { type, strike },
    ...monitored,
    unboundedAt: type === 'call' && !capped ? maturity : undefined,
    signed: paysUntouched,
    baseline: paysUntouched ? rebateAtEnd : undefined,
    ways: opposed || paysUntouched ? ways : 'one',
    trace,
    conditional: (path) => value(path, smoothSurvival(path, monitor)),
    preintegrated(path, heading) {
      const { alive, hitValue, option } = clearanceOf(path, heading, monitor);
      const paid = option(signOf(type), strike);
      const discount = paymentDiscount(path, payoff);
      if (!knocksOut) return multiply(multiplyAdd(alive, rebate, paid.touched), discount);
      return multiplyAdd(hitValue, rebate, barred ? 0 : multiply(paid.alive, discount));
    },
  };
}
