// Correlated normals from independent ones: C = L Lᵀ by Cholesky's method with diagonal pivoting,
// which also serves a singular C (Higham, "Analysis of the Cholesky decomposition of a semi-definite
// matrix", 1990). Where one common factor dominates, it is taken out first: Sobol points then spend
// their best dimension on it, and L stays triangular, at half the cost of full principal components.

import { invalid, type Warning } from '../../base/errors.js';
import { finite, list } from '../../base/fields.js';
import { checkClock } from '../../base/pace.js';
import { weightedSum } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { LARGEST_MOVE, type Matrix, mend } from './mend.js';

/** A limit: a step costs the square of this. */
export const MAX_CORRELATED = 500;
/** A matrix computed elsewhere may miss its symmetry or its unit diagonal by this much. */
const ROUNDING = 1e-12;
/** What the factors may leave of any entry. Pivots as small as ROUNDING magnify the input's error. */
const UNEXPLAINED = 1e-8;
// The common factor is taken out if it explains this much more than the first pivot. That cut the
// error of a ten-asset basket 3 to 4 times, and of two assets at ρ = 0.9 by only 2%.
const DOMINANCE = 1.25;
/** More than enough: a ten-asset basket had the same standard error with 4 and with 64. */
const POWER_ITERATIONS = 16;

export type { Matrix };

export const correlationSchema = list(list(finite, 1, MAX_CORRELATED), 1, MAX_CORRELATED);

export interface Correlation {
  /** As given, or as mended if it was indefinite by no more than rounding. */
  matrix: Matrix;
  warnings: readonly Warning[];
  /** How many independent normals are needed, which is the rank. */
  factors: number;
  /** loadings[i][factor]. Each row is a unit vector, and the weightiest factors come first. */
  loadings: Matrix;
  /** The correlated normals, from the independent one of each factor. */
  correlate(normal: (factor: number) => Value): Value[];
}

function checkEntries(matrix: Matrix, size: number, field: string): void {
  const shape = `must have ${size} entries, to make a ${size} by ${size} matrix`;
  if (matrix.length !== size) throw invalid(field, `${shape}, received ${matrix.length}`);
  for (const [i, row] of matrix.entries()) {
    if (row.length !== size) throw invalid(`${field}[${i}]`, `${shape}, received ${row.length}`);
    if (Math.abs(row[i] - 1) > ROUNDING) {
      throw invalid(`${field}[${i}][${i}]`, `must be 1, on the diagonal, received ${row[i]}`);
    }
    const wild = row.findIndex((entry) => Math.abs(entry) > 1 + ROUNDING);
    if (wild >= 0) {
      throw invalid(`${field}[${i}][${wild}]`, `must be between -1 and 1, received ${row[wild]}`);
    }
    for (let j = 0; j < i; j++) {
      if (Math.abs(row[j] - matrix[j][i]) <= ROUNDING) continue;
      const pair = `[${i}][${j}] is ${row[j]} but [${j}][${i}] is ${matrix[j][i]}`;
      throw invalid(field, `must be symmetric: ${pair}`);
    }
  }
}

function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Adds factors to the rows of `loadings` until no variance is left, and returns their pivots. */
function eliminate(matrix: Matrix, loadings: number[][], rank = matrix.length): Set<number> {
  const left = loadings.map((row) => 1 - dot(row, row));
  const pivots = new Set<number>();
  while (loadings[0].length < rank) {
    checkClock();
    const most = Math.max(...left);
    if (most <= ROUNDING || Math.min(...left) < -UNEXPLAINED) break;
    // Any large pivot is stable. Taking the first keeps L continuous where two are tied.
    const pivot = left.findIndex((variance) => variance >= most / 2);
    const deviation = Math.sqrt(left[pivot]);
    const column = loadings.map((row, i) =>
      pivots.has(i) ? 0 : (matrix[i][pivot] - dot(row, loadings[pivot])) / deviation,
    );
    for (const [i, loading] of column.entries()) {
      loadings[i].push(loading);
      left[i] = i === pivot ? 0 : left[i] - loading * loading;
    }
    pivots.add(pivot);
  }
  return pivots;
}

/**
 * Rows among which the matrix is indefinite, if there are any. The pivots' rows are matched by
 * construction, so only the others can be left unexplained.
 */
function rowsAtFault(matrix: Matrix, loadings: Matrix, pivots: ReadonlySet<number>): number[] {
  const others = [...matrix.keys()].filter((i) => !pivots.has(i));
  const misses = (i: number, j: number): boolean =>
    Math.abs(matrix[i][j] - dot(loadings[i], loadings[j])) > UNEXPLAINED;
  const among = (...rows: number[]): number[] =>
    [...new Set([...pivots, ...rows])].sort((a, b) => a - b);
  for (const i of others) if (dot(loadings[i], loadings[i]) > 1 + UNEXPLAINED) return among(i);
  for (const i of others) for (const j of others) if (misses(i, j)) return among(i, j);
  return [];
}

function mendedOrRefused(
  given: Matrix,
  rows: readonly number[],
  field: string,
): Pick<Correlation, 'matrix' | 'warnings'> {
  const { smallestEigenvalue, mended } = mend(given);
  const defect = `its smallest eigenvalue is ${Number(smallestEigenvalue.toPrecision(3))}`;
  if (!mended) {
    const named = rows.length <= 10 ? `rows ${rows.join(', ')}` : `${rows.length} of its rows`;
    const reason = `the correlations among ${named} give some combination a negative variance`;
    const limit = `which moving each entry by up to ${LARGEST_MOVE} did not mend`;
    throw invalid(field, `must be positive semidefinite: ${reason}, and ${defect}, ${limit}`);
  }
  const cure = `It was mended by moving no entry more than ${mended.move.toPrecision(2)}.`;
  const message = `${field} is slightly indefinite, as rounding leaves it: ${defect}. ${cure}`;
  return { matrix: mended.matrix, warnings: [{ code: 'correlation', message }] };
}

/** The first principal component, nearly. For any w, C w / √(wᵀ C w) is a valid factor. */
function commonFactor(matrix: Matrix): number[] {
  let factor = matrix.map(() => 1);
  for (let i = 0; i < POWER_ITERATIONS; i++) {
    const image = matrix.map((row) => dot(row, factor));
    const variance = dot(image, factor);
    if (variance < UNEXPLAINED) return matrix.map(() => 0);
    factor = image.map((entry) => entry / Math.sqrt(variance));
  }
  return factor;
}

function factoriseAnew(given: Matrix, field: string): Correlation {
  let loadings: number[][] = given.map(() => []);
  const rows = rowsAtFault(given, loadings, eliminate(given, loadings));
  const { matrix, warnings } =
    rows.length > 0 ? mendedOrRefused(given, rows, field) : { matrix: given, warnings: [] };
  if (matrix !== given) {
    loadings = matrix.map(() => []);
    eliminate(matrix, loadings);
  }

  const rank = loadings[0].length;
  const common = commonFactor(matrix);
  if (dot(common, common) > DOMINANCE * dot(matrix[0], matrix[0])) {
    loadings = common.map((loading) => [loading]);
    eliminate(matrix, loadings, rank);
  }

  const factors = loadings[0].length;
  const sparse = loadings.map((row) => {
    const used = [...row.keys()].filter((factor) => row[factor] !== 0);
    return { used, weights: used.map((factor) => row[factor]) };
  });
  return {
    matrix,
    warnings,
    factors,
    loadings,
    correlate(normal) {
      const independent = Array.from({ length: factors }, (_, factor) => normal(factor));
      return sparse.map(({ used, weights }) =>
        weightedSum(
          weights,
          used.map((factor) => independent[factor]),
        ),
      );
    },
  };
}

/**
 * The factors by the identity of the matrix, since Greeks build many processes on one. A matrix is
 * the copy that checking the job made, so it never changes.
 */
const known = new WeakMap<Matrix, Correlation>();
/**
 * The last factors by the matrix's entries. A job that is tried again, or the next job on the same
 * market, brings a new copy of the matrix, which `known` has not seen.
 */
let latest: { matrix: Matrix; field: string; correlation: Correlation } | undefined;

function isSame(a: Matrix, b: Matrix): boolean {
  return a.length === b.length && a.every((row, i) => row.every((x, j) => Object.is(x, b[i][j])));
}

/** Checks that `matrix` is a correlation matrix of this size, which `field` names in errors. */
export function factorise(matrix: Matrix, size: number, field: string): Correlation {
  let correlation = known.get(matrix);
  if (!correlation) {
    checkEntries(matrix, size, field);
    if (latest?.field !== field || !isSame(latest.matrix, matrix)) {
      latest = { matrix, field, correlation: factoriseAnew(matrix, field) };
    }
    correlation = latest.correlation;
    known.set(matrix, correlation);
  }
  return correlation;
}
