// The slope of a payoff that jumps, with no softening. Given all the noise but its foremost normal z,
// the payoff V is continuous in z but at a few edges e, which move with the market θ. So
//   d/dθ E[V] = E[∂V/∂θ] + E[Σ φ(e) (V(e-) - V(e+)) ∂e/∂θ],
// which has no bias. It is conditional Monte Carlo, as in Fu and Hu's book of that name (1997).

import { PathwiseError } from '../../../base/errors.js';
import { type Branching, branchingOf } from '../../../estimators/reduction/branches.js';
import { hasFewDimensions } from '../../../estimators/reduction/sampler.js';
import type { Target } from '../../../estimators/target.js';
import type { Line } from '../../../models/noise/line.js';
import { held } from '../../../program/activity.js';
import {
  less,
  lessEqual,
  max,
  min,
  multiply,
  multiplyAdd,
  normalDensity,
  normalQuantile,
  subtract,
} from '../../../program/arithmetic.js';
import type { Value } from '../../../program/graph.js';
import { softened } from '../../../program/soften.js';
import { type Plan, targetOf } from '../../pricing/plan.js';
import { risingTogether } from '../../reduction/preintegration.js';
import { paysWithJumps, type Subject } from './objective.js';

/** The normal's density is 1e-18 here, and a price could overflow much further out. */
const FURTHEST = 9;
/** A limit: the edges may cost as much as this many draws a step and factor, as in `Program`. */
const MOST_COST = 4;
/** What the edges may cost on however short a path. */
const ALWAYS_AFFORDED = 1000;

function cannot(): never {
  throw new PathwiseError('UNSUPPORTED', 'its jumps are not a few edges of one normal');
}

/** V(z), plus terms that are 0 and have the slope of the sum above. */
function withEdgeTerms({ edges, at }: Branching, z: Value): Value {
  const still = new Map(edges.map((edge) => [edge, held(edge)]));
  const placeOf = (edge: Value): Value => still.get(edge) as Value;
  const smooth = at(z, (edge) => less(z, placeOf(edge)));
  // This finds any jump that is not at an edge.
  softened(smooth, [], cannot);
  return edges.reduce((total, edge, j) => {
    const place = placeOf(edge);
    const near = max(-FURTHEST, min(place, FURTHEST));
    // Edges can coincide, as a running minimum's do. They are then crossed one at a time.
    const side = (below: number): Value =>
      at(near, (other) =>
        other === edge
          ? below
          : (edges.indexOf(other) > j ? lessEqual : less)(place, placeOf(other)),
      );
    const weight = held(multiply(subtract(side(1), side(0)), normalDensity(near)));
    return multiplyAdd(weight, subtract(edge, place), total);
  }, smooth);
}

/** Undefined where the plan has no such form. Its trace may still fail with `UNSUPPORTED`. */
export function subjectByEdges(plan: Plan): Subject | undefined {
  const { process, positions, methods, times } = plan;
  const { sampling, scramble, importance, allocation, antithetic } = methods;
  const [{ payoff, contract }, another] = positions;
  const space = { times, factors: process.factors };
  if (sampling !== 'sobol' || importance || allocation || antithetic) return undefined;
  if (!process.lognormal || another || contract.watch || hasFewDimensions(space)) return undefined;
  if (!paysWithJumps(plan, positions[0])) return undefined;

  const affordable = Math.max(ALWAYS_AFFORDED, MOST_COST * (times.length - 1) * space.factors);
  const trace: Target['trace'] = (noise) => {
    const { at, position } = noise as Line;
    const branching = branchingOf((z) => contract.trace(process.trace(times, at(z))));
    if (2 * branching.edges.length * branching.cost > affordable) cannot();
    const value = multiply(withEdgeTerms(branching, normalQuantile(position)), payoff.quantity);
    return [{ value, controls: [] }];
  };
  const loadings = risingTogether(process.lognormal);
  return {
    target: { ...targetOf(plan), loadings, total: false, trace },
    methods: { sampling, scramble, preintegration: true },
    variant: `edges${loadings}`,
    jumps: false,
    watching: (run) => [run(), []],
  };
}
