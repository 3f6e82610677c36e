// Correlated normals whose matrix C is an input. Any smooth L with L Lᵀ = C gives the same law, so
// the derivative need not follow the pivots of the factorisation. The choice dL = ½ dC L⁻ᵀ serves,
// and its transpose takes the gradient by L to ½ L̄ L⁻¹, summed over both sides of the diagonal.

import { invert } from '../../base/math/invert.js';
import { weightedSum } from '../../program/arithmetic.js';
import { credit, type PullBack } from '../../program/graph.js';
import { type Inputs, NO_INPUTS } from '../inputs.js';
import type { Correlation, Matrix } from './correlation.js';

/** The correlation with the entries above the diagonal offered as inputs, unless it is singular. */
export function offeredCorrelation(
  correlation: Correlation,
  matrix: Matrix,
  inputs: Inputs,
): Correlation {
  const { factors, loadings } = correlation;
  if (inputs === NO_INPUTS || factors < matrix.length) return correlation;
  const above = matrix.map((row, i) =>
    row.map((entry, j) => (i < j ? inputs(['correlation', i, j], entry) : entry)),
  );
  if (above.every((row) => row.every((entry) => typeof entry === 'number'))) return correlation;

  // Without an inverse the gradient is NaN, and the risks are left to another method.
  const inverse = invert(loadings)?.inverse ?? loadings.map((row) => row.map(() => Number.NaN));
  const pullBacks = loadings.map(
    (_, i): PullBack =>
      (adjoints, gradient) => {
        for (let j = 0; j < factors; j++) {
          let total = 0;
          for (let k = 0; k < factors; k++) total += adjoints[k] * inverse[k][j];
          credit(gradient, above[Math.min(i, j)][Math.max(i, j)], total / 2);
        }
      },
  );
  return {
    ...correlation,
    correlate(normal) {
      const independent = loadings.map((_, factor) => normal(factor));
      return loadings.map((row, i) => weightedSum(row, independent, pullBacks[i]));
    },
  };
}
