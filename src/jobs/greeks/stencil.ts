// Finite differences, and the size of their step.
//
// With N paths, a derivative of order k of a payoff that has only s < k derivatives has a variance
// like 1/(N h^(2(k - s) - 1)) against a bias like h², which h ~ N^(-1/(2(k - s) + 3)) balances
// (Glasserman, "Monte Carlo methods in financial engineering", 7.1). The steps here keep the bias
// near a third of the standard error, or below.
import { DEFAULT_PATHS } from '../../estimators/effort.js';
import type { Plan } from '../pricing/plan.js';
import type { Scenario, Scenarios } from './scenario.js';

export interface Stencil {
  weights: number[];
  scenarios: Scenario[];
}

/** In steps. All are of second order, except `FIVE_POINT`, of fourth, and `FORWARD`, of first. */
interface Rule {
  offsets: readonly number[];
  weights: readonly number[];
}

const CENTRAL: readonly Rule[] = [
  { offsets: [-1, 1], weights: [-0.5, 0.5] },
  { offsets: [-1, 0, 1], weights: [1, -2, 1] },
];
const FIVE_POINT: Rule = {
  offsets: [-2, -1, 0, 1, 2],
  weights: [-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12],
};
/** On a shorter step, since they err more for its length. */
const ONE_SIDED: readonly Rule[] = [
  { offsets: [0, 0.75, 1.5], weights: [-2, 8 / 3, -2 / 3] },
  { offsets: [0, 0.5, 1, 1.5], weights: [8, -20, 16, -4] },
];
export const OPEN: Rule = { offsets: [1, 2, 3], weights: [-2.5, 4, -1.5] };
export const FORWARD: Rule = { offsets: [0, 1], weights: [-1, 1] };

// For a first derivative and a second, where noise does not grow as the step shrinks. Steps 100 to
// 1,000 times shorter gave the same Greeks. Rounding spoilt gamma at 2e-7, and bias showed at 0.2.
const SMOOTH_STEPS = [1e-4, 2e-3];
/** Binds only with few paths. On 256, a digital's gamma was 3 times as noisy at 0.2. */
const LARGEST_STEP = 0.4;
// The value bends sharply at the exercise boundary. Near it, against a tree, a put's gamma was
// within 1.2 standard errors with this share of the step, and 7 away with the whole step.
const EXERCISE_SHARE = 0.3;
/** A field with less room than 1e-7 of its step counts as having none. */
const MAX_HALVINGS = 24;

export function pathsOf(plan: Plan): number {
  return plan.paths ?? DEFAULT_PATHS;
}

/** Points that fill the space evenly leave less noise for a bias to hide in. */
function isEven({ methods }: Plan): boolean {
  return (methods.sampling ?? 'random') !== 'random';
}

function exercisesEarly({ positions }: Plan): boolean {
  return positions[0].contract.under !== undefined;
}

/**
 * The first step reads a local volatility at the spot alone, where it may have a kink. The true path
 * would blur that over the step's own reach, and so must a second difference.
 */
function blurOf({ process, times }: Plan): number {
  const stepped = process.regularity.kinked && times.length > 1;
  return stepped ? Math.sqrt(times[1] / times[times.length - 1]) : 0;
}

/** As a share of the parameter's scale. `smoothness` is the s above. */
export function stepFor(plan: Plan, order: number, smoothness: number): number {
  const missing = order - smoothness;
  if (missing <= 0) return SMOOTH_STEPS[order - 1];
  const dimensions = (plan.times.length - 1) * plan.process.factors || 1;
  const ifEven = order === 2 ? missing : Math.min(1, dimensions / 4);
  const share = exercisesEarly(plan) ? EXERCISE_SHARE : isEven(plan) ? ifEven : 1.5;
  const balanced = pathsOf(plan) ** (-1 / (2 * missing + 3));
  return Math.min(LARGEST_STEP, Math.max(share * balanced, order === 2 ? blurOf(plan) : 0));
}

/** In order of preference. */
export function rulesFor(plan: Plan, order: number, smoothness: number): Rule[] {
  const sharp = order === 2 && smoothness < 2 && isEven(plan) && !exercisesEarly(plan);
  return [sharp ? FIVE_POINT : CENTRAL[order - 1], ONE_SIDED[order - 1]];
}

/** The first of the rules that fits, on either side, with the step halved until one does. */
export function stencilOf(
  at: Scenarios,
  rules: readonly Rule[],
  order: number,
  longest: number,
): Stencil | undefined {
  for (let step = longest; step > longest / 2 ** MAX_HALVINGS; step /= 2) {
    for (const { offsets, weights } of rules) {
      for (const signed of [step, -step]) {
        if (!offsets.every((offset) => at(offset * signed))) continue;
        return {
          weights: weights.map((weight) => weight / signed ** order),
          scenarios: offsets.map((offset) => at(offset * signed) as Scenario),
        };
      }
    }
  }
  return undefined;
}
