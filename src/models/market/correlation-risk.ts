// Correlated normals L z whose matrix C = L Lᵀ is an input. Any smooth L gives the same law, so the
// derivative need not follow the pivots of the factorisation. It is taken along
//   dL = L Φ(L⁻¹ dC L⁻ᵀ),   whose transpose is   C̄ = L⁻ᵀ Φ(Lᵀ L̄) L⁻¹,
// where Φ keeps the lower triangle and halves the diagonal. Each row of L then stays as short as it
// is, and the slope along a weighty factor is never multiplied by the noise of a slight one.

import { invert } from '../../base/math/invert.js';
import { weightedSum } from '../../program/arithmetic.js';
import { credit, type PullBack, type Value } from '../../program/graph.js';
import { type Inputs, NO_INPUTS } from '../inputs.js';
import type { Correlation, Matrix } from './correlation.js';

type Rows = readonly Float64Array[];

/** Adds a multiple of the first `length` entries of one row to another. */
function addTo(row: Float64Array, weight: number, other: Float64Array, length = row.length): void {
  for (let k = 0; k < length; k++) row[k] += weight * other[k];
}

/** `above` holds the entries above the diagonal. The adjoints are those of L, row after row. */
function pullBackOf(used: Matrix, loadings: Matrix, above: readonly Value[][]): PullBack {
  const size = loadings.length;
  const zeros = (): Rows => loadings.map(() => new Float64Array(size));
  let inverse: Rows | undefined;
  return (adjoints, gradient) => {
    // Without an inverse the gradient is NaN, and the risks are left to another method.
    inverse ??= (invert(loadings)?.inverse ?? loadings.map((row) => row.map(() => Number.NaN))).map(
      (row) => Float64Array.from(row),
    );
    const [lower, right, whole] = [zeros(), zeros(), zeros()];
    for (const [i, row] of used.entries()) {
      const ofRow = adjoints.subarray(i * size);
      if (ofRow.length === 0) break;
      for (let m = 0; m < row.length; m++) addTo(lower[m], row[m], ofRow, m + 1);
    }
    for (let m = 0; m < size; m++) {
      lower[m][m] /= 2;
      for (let k = 0; k <= m; k++) addTo(right[m], lower[m][k], inverse[k]);
      for (let i = 0; i < size; i++) addTo(whole[i], inverse[m][i], right[m]);
    }
    for (let i = 0; i < size; i++) {
      for (let j = i + 1; j < size; j++) credit(gradient, above[i][j], whole[i][j] + whole[j][i]);
    }
  };
}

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

  const used = loadings.map((row) => row.slice(0, row.findLastIndex((entry) => entry !== 0) + 1));
  const pullBack = pullBackOf(used, loadings, above);
  return {
    ...correlation,
    correlate(normal) {
      const independent = loadings.map((_, factor) => normal(factor));
      return used.map((row, i) => weightedSum(row, independent, { pullBack, tag: i * factors }));
    },
  };
}
