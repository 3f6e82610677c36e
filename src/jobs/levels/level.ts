// A plan as one level: its prices on a grid, and what they gain over the grid with twice the step.
// Both grids follow one Brownian path, so the differences have little variance.

import { cutLongSteps } from '../../base/grid.js';
import type { Work } from '../../engines/work.js';
import { antithetic, coarseOf } from '../../estimators/levels/coupling.js';
import { type Level, openLevel } from '../../estimators/levels/hierarchy.js';
import type { Quantity, Target } from '../../estimators/target.js';
import { STREAMS } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import type { Contract } from '../../payoffs/contract.js';
import { ownNormal } from '../../payoffs/last-step.js';
import { multiply, subtract, sum } from '../../program/arithmetic.js';
import { type Plan, planOf, quantitiesOn, targetOf } from '../pricing/plan.js';

/** What a plan pays on a path. A coarse path comes with the `fine` one that it is coupled to. */
type Payment = (plan: Plan, path: Path, fine?: Path) => Quantity[];

/** The plan's dates, with steps `stretch` times as long as the default ones between them. */
export function coarserGrid(plan: Plan, stretch: number): readonly number[] {
  const { process, positions, watches } = plan;
  const dates = planOf(
    { ...plan, process: { ...process, longestStep: () => Infinity } },
    plan.methods,
  ).times;
  const maturities = positions.map(({ payoff }) => payoff.maturity);
  return cutLongSteps(dates, maturities, (end) => process.longestStep(end, watches), stretch);
}

/** Each price on the plan's `halved` grid, then each difference. A total is the last of both. */
export function levelTarget(plan: Plan, pay: Payment = quantitiesOn): Target {
  const { process, positions, times } = plan;
  const withTotal = (parts: Quantity[]): Quantity[] =>
    plan.total ? [...parts, { ...parts[0], value: sum(parts.map(({ value }) => value)) }] : parts;
  return {
    ...targetOf(plan),
    total: false,
    trace(noise) {
      const path = process.trace(times, noise);
      const coarse = coarseOf(process, path);
      const prices = pay(plan, path);
      const differences = prices.map(({ value, controls }, i): Quantity => {
        const alone = { ...plan, positions: [positions[i]], controls: [plan.controls[i]] };
        const [partner] = pay(alone, coarse(positions[i].contract.watch), path);
        return {
          value: subtract(value, partner.value),
          // Side by side, so that the bias of a control of the user's is seen as well.
          controls: [...controls, ...partner.controls],
          incidental: true,
        };
      });
      return [...withTotal(prices), ...withTotal(differences)];
    },
  };
}

function smoothingOf({ process, methods, positions }: Plan): Contract['smoothLastStep'] {
  if (methods.conditional || process.isExact([])) return undefined;
  return positions[0].contract.smoothLastStep;
}

/** Whether two paths that hardly differ may still pay very differently in `openTerm`. */
export function canJump(plan: Plan): boolean {
  const smooth = plan.methods.conditional || smoothingOf(plan);
  return plan.positions[0].contract.discontinuous === true && !smooth;
}

const smoothed: Payment = (plan, path, fine) => {
  const smooth = smoothingOf(plan);
  const firstHalf = smooth && fine && ownNormal(plan.process, fine.noise, fine.times.length - 3);
  const value = smooth
    ? multiply(smooth(path, firstHalf), plan.positions[0].payoff.quantity)
    : quantitiesOn(plan, path)[0].value;
  return [{ value, controls: [], signed: true }];
};

/** A level of `multilevel`'s sum, for a plan of one position. The first has no grid below it. */
export function openTerm(plan: Plan, isFirst: boolean, paths: number): Work<Level> {
  const { process, seed, confidence, times } = plan;
  let target = levelTarget(plan, smoothed);
  if (isFirst) target.trace = (noise) => smoothed(plan, process.trace(times, noise));
  // Lévy areas spoil the coupling of several factors, and cancel in an antithetic pair.
  else if (process.factors > 1) target = antithetic(target);
  const stream = STREAMS.levels + times.length - 1;
  return openLevel(target, {}, { paths, seed, confidence, stream });
}
