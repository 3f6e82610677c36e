// Finite differences, and the size of their step.
//
// With N paths, a derivative of order k of a payoff that has only s < k derivatives has a variance
// like 1/(N h^(2(k - s) - 1)) against a bias like h², which h ~ N^(-1/(2(k - s) + 3)) balances
// (Glasserman, "Monte Carlo methods in financial engineering", 7.1). That is the first guess at a
// step. bump-bias.ts then measures its bias, and narrows it if need be.
import { DEFAULT_PATHS } from '../../estimators/effort.js';
import type { Plan } from '../pricing/plan.js';
import type { Scenario, Scenarios } from './scenario.js';

export interface Stencil {
  weights: number[];
  scenarios: Scenario[];
}

/** In steps. The bias goes as the step to the power `accuracy`. */
export interface Rule {
  offsets: readonly number[];
  weights: readonly number[];
  accuracy: number;
}

/** A rule and a step that fit within a field's range. A negative step turns the rule round. */
export interface Fit {
  rule: Rule;
  step: number;
}

export const CENTRAL: readonly Rule[] = [
  { offsets: [-1, 1], weights: [-0.5, 0.5], accuracy: 2 },
  { offsets: [-1, 0, 1], weights: [1, -2, 1], accuracy: 2 },
];
const FIVE_POINT: Rule = {
  offsets: [-2, -1, 0, 1, 2],
  weights: [-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12],
  accuracy: 4,
};
/** On a shorter step, since they err more for its length. */
const ONE_SIDED: readonly Rule[] = [
  { offsets: [0, 0.75, 1.5], weights: [-2, 8 / 3, -2 / 3], accuracy: 2 },
  { offsets: [0, 0.5, 1, 1.5], weights: [8, -20, 16, -4], accuracy: 2 },
];
export const OPEN: Rule = { offsets: [1, 2, 3], weights: [-2.5, 4, -1.5], accuracy: 2 };
export const FORWARD: Rule = { offsets: [0, 1], weights: [-1, 1], accuracy: 1 };

/** A step's bias is measured against the step that has this many times as much. */
export const WIDER_BIAS = 9;

// For a first derivative and a second, where noise does not grow as the step shrinks. Steps 100 to
// 1,000 times shorter gave the same Greeks. Rounding spoilt gamma at 2e-7, and bias showed at 0.2.
const SMOOTH_STEPS = [1e-4, 2e-3];
/** Binds only with few paths. On 256, a digital's gamma was 3 times as noisy at 0.2. */
const LARGEST_STEP = 0.4;
// The value bends sharply at the exercise boundary. Near it, against a tree, a put's gamma was
// within 1.2 standard errors with this share of the step, and 7 away with the whole step.
const EXERCISE_SHARE = 0.3;
// No bump crosses a lattice's boundary. There that gamma had a 15% error at 0.3, and a 4% bias at 1.
const SOLVED_SHARE = 0.6;
/** A field with less room than 1e-7 of its step counts as having none. */
const MAX_HALVINGS = 24;

export function pathsOf(plan: Plan): number {
  return plan.paths ?? DEFAULT_PATHS;
}

/** Points that fill the space evenly leave less noise for a bias to hide in. */
function isEven({ methods }: Plan): boolean {
  return (methods.sampling ?? 'random') !== 'random';
}

function dimensionsOf({ times, process }: Plan): number {
  return (times.length - 1) * process.factors || 1;
}

/** The noise falls as the paths to this power, at best, if the payoff has a kink. */
export function noiseRate(plan: Plan): number {
  return 0.5 + (isEven(plan) ? 1 / dimensionsOf(plan) : 0);
}

function exercisesEarly({ positions }: Plan): boolean {
  return positions[0].contract.exercise !== undefined;
}

/** Exercise at any time bends the value sharply near today's spot. A first date ahead smooths it. */
function exerciseShare({ positions: [{ contract }] }: Plan, order: number): number | undefined {
  if (!contract.anyTime) return undefined;
  const solved = contract.exercise?.bias !== undefined;
  return solved && order === 2 ? SOLVED_SHARE : EXERCISE_SHARE;
}

/**
 * The first step reads a local volatility at the spot alone, where it may have a kink. The true path
 * would blur that over the step's own reach, and so must a second difference.
 */
export function blurOf({ process, times }: Plan, order: number): number {
  const stepped = order === 2 && process.regularity.kinked && times.length > 1;
  return stepped ? Math.sqrt(times[1] / times[times.length - 1]) : 0;
}

/** As a share of the parameter's scale. `smoothness` is the s above. */
export function stepFor(plan: Plan, order: number, smoothness: number): number {
  const missing = order - smoothness;
  if (missing <= 0) return SMOOTH_STEPS[order - 1];
  const ifEven = order === 2 ? missing : Math.min(1, dimensionsOf(plan) / 4);
  const share = exerciseShare(plan, order) ?? (isEven(plan) ? ifEven : 1.5);
  const balanced = pathsOf(plan) ** (-1 / (2 * missing + 3));
  return Math.min(LARGEST_STEP, Math.max(share * balanced, blurOf(plan, order)));
}

/** In order of preference. */
export function rulesFor(plan: Plan, order: number, smoothness: number): Rule[] {
  const sharp = order === 2 && smoothness < 2 && isEven(plan) && !exercisesEarly(plan);
  return [sharp ? FIVE_POINT : CENTRAL[order - 1], ONE_SIDED[order - 1]];
}

export function widened({ rule, step }: Fit): Fit {
  return { rule, step: step * WIDER_BIAS ** (1 / rule.accuracy) };
}

/**
 * The first of the rules that fits, on either side, with the step halved until one does. A step that
 * is `measured` needs room to be widened.
 */
export function fitOf(
  at: Scenarios,
  rules: readonly Rule[],
  longest: number,
  measured: boolean,
): Fit | undefined {
  const fits = ({ rule, step }: Fit): boolean => rule.offsets.every((offset) => at(offset * step));
  for (let length = longest; length > longest / 2 ** MAX_HALVINGS; length /= 2) {
    // The first rule has less noise on half the step than a one-sided one has on all of it.
    const found = rules
      .flatMap((rule, i) =>
        (i === 0 ? [1, -1, 0.5] : [1, -1]).map((share) => ({ rule, step: share * length })),
      )
      .find((fit) => fits(fit) && (!measured || fits(widened(fit))));
    if (found) return found;
  }
  return undefined;
}

/** Undefined if the job cannot move that far. */
export function stencilOf(at: Scenarios, { rule, step }: Fit, order: number): Stencil | undefined {
  const scenarios = rule.offsets.flatMap((offset) => at(offset * step) ?? []);
  if (scenarios.length < rule.offsets.length) return undefined;
  return { weights: rule.weights.map((weight) => weight / step ** order), scenarios };
}
