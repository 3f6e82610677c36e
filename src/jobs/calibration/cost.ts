// What a fit minimises: Σ w r² over the misses r in implied volatility, plus the family's roughness.
// Under a restraint each term is 2c² (√(1 + w r² / c²) - 1), which is the same for small misses and
// grows only like |r| for large ones (Huber 1964; Charbonnier and others 1994). One bad quote is then
// missed, where squares would bend a surface to meet it halfway.
import type { Combination, Family, Smiles } from './family.js';
import { dot, type Triangle, weightedProducts } from './normal-equations.js';
import type { Target } from './slices.js';

export interface Problem {
  family: Family;
  targets: readonly Target[];
}

export interface Trial {
  point: Float64Array;
  smiles: Smiles;
  cost: number;
  /** For each target, the share of its weight that its miss leaves it: 1 without a restraint. */
  trust: Float64Array;
}

export function combine({ unknowns, factors }: Combination, point: Float64Array): number {
  return unknowns.reduce((sum, unknown, i) => sum + factors[i] * point[unknown], 0);
}

export function tryPoint({ family, targets }: Problem, point: Float64Array): Trial {
  const { roughness = [], outlying = Infinity } = family.restraint ?? {};
  const smiles = family.smiles(point);
  let cost = roughness.reduce((sum, term) => sum + combine(term, point) ** 2, 0);
  const trust = smiles.fitted.map((fitted, i) => {
    const square = targets[i].weight * (fitted - targets[i].volatility) ** 2;
    const root = Math.sqrt(1 + square / outlying ** 2);
    cost += (2 * square) / (1 + root);
    return 1 / root;
  });
  return { point, smiles, cost, trust };
}

/** Half of the cost's gradient. `slopes` are those of the trial's smiles. */
export function gradientOf(problem: Problem, trial: Trial, slopes: Float64Array[]): Float64Array {
  const { family, targets } = problem;
  const pulls = trial.smiles.fitted.map(
    (fitted, i) => trial.trust[i] * targets[i].weight * (fitted - targets[i].volatility),
  );
  const gradient = Float64Array.from(slopes, (column) => dot(column, pulls));
  for (const term of family.restraint?.roughness ?? []) {
    const size = combine(term, trial.point);
    for (const [i, unknown] of term.unknowns.entries()) gradient[unknown] += size * term.factors[i];
  }
  return gradient;
}

/** Half of the cost's Hessian, as Gauss and Newton take it: without the bend of the smiles. */
export function curvatureOf(
  family: Family,
  slopes: Float64Array[],
  weights: Float64Array,
): Triangle {
  const matrix = weightedProducts(slopes, weights);
  for (const { unknowns, factors } of family.restraint?.roughness ?? []) {
    for (let i = 0; i < unknowns.length; i++) {
      for (let j = 0; j < unknowns.length; j++)
        if (unknowns[j] <= unknowns[i]) matrix[unknowns[i]][unknowns[j]] += factors[i] * factors[j];
    }
  }
  return matrix;
}
