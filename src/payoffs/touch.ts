// Pays cash at maturity if the barrier was touched.
import * as v from 'valibot';
import { finite, oneOf, record } from '../base/fields.js';
import type { Path } from '../models/paths/path.js';
import { multiply, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { clearanceOf } from './clearance.js';
import type { Context, Contract } from './contract.js';
import { monitorOf, type Survival, smoothSurvival, survival } from './survival.js';
import { paymentDiscount, payoffFields, scheduleSchema } from './terms.js';

export const touchSchema = record({
  kind: v.literal('touch'),
  barrier: finite,
  direction: oneOf('up', 'down'),
  monitoring: scheduleSchema,
  cash: v.optional(finite, 1),
  ...payoffFields,
});

export type Touch = v.InferOutput<typeof touchSchema>;

export function touch(payoff: Touch, context: Context): Contract {
  const { barrier, direction, cash } = payoff;
  const [monitor, monitored] = monitorOf(payoff, direction === 'up' ? 1 : -1, false, context);
  const paid = (path: Path): Value => multiply(cash, paymentDiscount(path, payoff));
  const value = ({ path, alive }: Survival): Value => multiply(subtract(1, alive), paid(path));
  return {
    unboundedAt: undefined,
    ...monitored,
    signed: false,
    ways: 'one',
    proxy: { type: direction === 'up' ? 'call' : 'put', strike: barrier },
    trace: (path) => value(survival(path, monitor)),
    conditional: (path) => value(smoothSurvival(path, monitor)),
    preintegrated: (path, heading) =>
      multiply(clearanceOf(path, heading, monitor).touched, paid(path)),
  };
}
