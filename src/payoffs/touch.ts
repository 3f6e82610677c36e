// Pays cash at maturity if the barrier was touched.
import * as v from 'valibot';
import { finite, oneOf, record } from '../base/fields.js';
import { multiply, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Context, Contract } from './contract.js';
import { type Monitor, type Survival, smoothSurvival, survival } from './survival.js';
import { checkLevel, datesOf, payoffFields, scheduleSchema } from './terms.js';

export const touchSchema = record({
  kind: v.literal('touch'),
  barrier: finite,
  direction: oneOf('up', 'down'),
  monitoring: scheduleSchema,
  cash: v.optional(finite, 1),
  ...payoffFields,
});

export type Touch = v.InferOutput<typeof touchSchema>;

export function touch(
  { barrier, direction, monitoring, cash, maturity }: Touch,
  context: Context,
): Contract {
  checkLevel(context, 'barrier', barrier, 'above 0');
  const dates = datesOf(monitoring, maturity, `${context.field}.monitoring`);
  const continuous = monitoring === 'continuous';
  const monitor: Monitor = {
    barrier,
    direction: direction === 'up' ? 1 : -1,
    maturity,
    dates: continuous ? undefined : dates,
    paysAtHit: false,
  };
  const value = ({ path, alive }: Survival): Value =>
    multiply(subtract(1, alive), cash * path.discount(maturity));
  return {
    dates,
    watch: continuous ? 'extreme' : undefined,
    discontinuous: !continuous,
    trace: (path) => value(survival(path, monitor)),
    conditional: (path) => value(smoothSurvival(path, monitor)),
  };
}
