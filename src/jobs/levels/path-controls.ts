// What `'auto'` adds for a price whose bias is measured. Greeks and scenarios go without, since they
// would pay for these controls once for each model.

import { type Plan, planOf } from '../pricing/plan.js';
import { twinOf } from '../reduction/geometric-difference.js';
import { isWorthHedging } from '../reduction/hedge.js';

export function withPathControls(plan: Plan): Plan {
  const { varianceReduction, methods, model, process, positions, times } = plan;
  if (varianceReduction !== 'auto' || methods.sampling === undefined) return plan;
  if (methods.conditional || methods.importance || methods.parity) return plan;
  const subjects = positions.map((position) => ({ model, process, ...position }));
  if (!subjects.every((each) => isWorthHedging(each, times))) return plan;
  const controls = subjects.every(twinOf)
    ? ['geometric-difference' as const]
    : [...(methods.controls ?? []), 'hedge' as const];
  return planOf(plan, { ...methods, controls });
}
