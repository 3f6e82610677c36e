// What an adjoint program differentiates: the book's total on one sample, less its controls, and
// softened where it jumps. The controls' slopes and the sharpness of each step are inputs of the
// program, after the market's. So one compilation serves the pilot that tunes them, and every run.

import type { Sampling } from '../../../estimators/reduction/sampler.js';
import type { Quantity, Target } from '../../../estimators/target.js';
import type { Process } from '../../../models/process.js';
import { multiply, subtract, sum } from '../../../program/arithmetic.js';
import { input, type Value } from '../../../program/graph.js';
import { softened, type Threshold } from '../../../program/soften.js';
import type { Position } from '../../pricing/book.js';
import { type Plan, targetOf } from '../../pricing/plan.js';

/** What is sampled. If some of its quantities are incidental, only those are differentiated. */
export interface Subject {
  target: Target;
  methods: Sampling;
  /** What sets its program apart from that of the plan's own target, if it is not that. */
  variant?: string;
  jumps: boolean;
  /** Runs a trace of the target, and gives the states in which its paths end too. */
  watching(trace: () => Quantity[]): [Quantity[], Value[]];
}

export interface Objective {
  soft: Value;
  /** The same with nothing softened. */
  hard: Value;
  thresholds: Threshold[];
}

/** Whether what a position pays, as it is traced, can jump as the path moves. */
export function paysWithJumps({ process, methods }: Plan, { contract }: Position): boolean {
  if (contract.discontinuous) return !(methods.conditional && contract.conditional);
  // A bridge does not see a crossing by a jump or a dividend at the very end.
  return contract.barrier !== undefined && (process.jumps || process.cashDividends.length > 0);
}

export function subjectOf(plan: Plan, targetFor: (plan: Plan) => Target = targetOf): Subject {
  let states: Value[] | undefined;
  const process: Process = {
    ...plan.process,
    trace(times, noise) {
      const path = plan.process.trace(times, noise);
      states?.push(...path.state(times.length - 1));
      return path;
    },
  };
  return {
    target: targetFor({ ...plan, process }),
    methods: plan.methods,
    jumps: plan.positions.some((position) => paysWithJumps(plan, position)),
    watching(trace) {
      const ends: Value[] = [];
      states = ends;
      const quantities = trace();
      states = undefined;
      return [quantities, ends];
    },
  };
}

/** From `firstInput` on come the slopes of the controls, then the sharpness of each threshold. */
export function objectiveOf(
  quantities: readonly Quantity[],
  states: readonly Value[] | undefined,
  firstInput: number,
): Objective {
  let next = firstInput;
  const tuned = (): Value => input(next++, 1);
  const corrections = quantities.flatMap(({ controls }) =>
    controls.map(({ value, mean }) => multiply(subtract(mean, value), tuned())),
  );
  const paid = sum(quantities.map(({ value }) => value));
  const { value, thresholds } = states
    ? softened(paid, states, tuned)
    : { value: paid, thresholds: [] };
  return { soft: sum([value, ...corrections]), hard: sum([paid, ...corrections]), thresholds };
}
