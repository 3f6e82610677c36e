// The correlation matrix that a rounded one stands for. Setting the negative eigenvalues to zero
// gives the nearest semidefinite matrix, and scaling restores its diagonal (Rebonato and Jäckel
// 1999). If that moves an entry too far, the two conditions are met in turn, as in Higham (2002).
import type * as ml from 'ml-matrix';
import { dependency } from '../../base/packages.js';

export type Matrix = readonly (readonly number[])[];

/** The most that an entry may move: twice what rounding to two decimals can do. */
export const LARGEST_MOVE = 0.01;
/** Entries are pulled back to this share of that, which leaves room for the scaling. */
const AIM = 0.8;
/** Limits. A round costs the cube of the size, so the largest matrices get two. */
const MOST_ROUNDS = 50;
const MOST_WORK = 2 * 500 ** 3;

export interface Mending {
  smallestEigenvalue: number;
  /** Unless it would move an entry too far. */
  mended?: { matrix: Matrix; move: number };
}

interface Eigenpair {
  value: number;
  vector: number[];
}

/** The smallest first. */
function eigenpairs(matrix: Matrix): Eigenpair[] {
  const { EigenvalueDecomposition } = dependency<typeof ml>('ml-matrix');
  const found = new EigenvalueDecomposition(matrix as number[][], { assumeSymmetric: true });
  return found.realEigenvalues
    .map((value, i) => ({ value, vector: found.eigenvectorMatrix.getColumn(i) }))
    .sort((a, b) => a.value - b.value);
}

function withoutNegatives(matrix: Matrix, pairs: readonly Eigenpair[]): Matrix {
  const negative = pairs.filter(({ value }) => value < 0);
  return matrix.map((row, i) =>
    row.map((entry, j) =>
      negative.reduce((rest, { value, vector }) => rest - value * (vector[i] * vector[j]), entry),
    ),
  );
}

function withUnitDiagonal(matrix: Matrix): Matrix {
  return matrix.map((row, i) =>
    row.map((entry, j) => (i === j ? 1 : entry / Math.sqrt(matrix[i][i] * matrix[j][j]))),
  );
}

function distance(a: Matrix, b: Matrix): number {
  return Math.max(...a.map((row, i) => Math.max(...row.map((x, j) => Math.abs(x - b[i][j])))));
}

/** Moves of at most m off the diagonal raise vᵀ C v by at most m (|v|₁² - 1). */
function isOutOfReach({ value, vector }: Eigenpair): boolean {
  const length = vector.reduce((total, entry) => total + Math.abs(entry), 0);
  return value + LARGEST_MOVE * (length ** 2 - 1) < 0;
}

/** For a symmetric matrix with a unit diagonal. */
export function mend(given: Matrix): Mending {
  let [near, pairs] = [given, eigenpairs(given)];
  const smallestEigenvalue = pairs[0].value;
  if (isOutOfReach(pairs[0])) return { smallestEigenvalue };

  const reach = AIM * LARGEST_MOVE;
  for (let left = Math.min(MOST_ROUNDS, MOST_WORK / given.length ** 3); ; left--) {
    const semidefinite = withoutNegatives(near, pairs);
    const matrix = withUnitDiagonal(semidefinite);
    const move = distance(matrix, given);
    if (move <= LARGEST_MOVE) return { smallestEigenvalue, mended: { matrix, move } };
    if (left <= 1) return { smallestEigenvalue };
    near = given.map((row, i) =>
      row.map((entry, j) =>
        i === j ? 1 : Math.min(Math.max(semidefinite[i][j], entry - reach), entry + reach),
      ),
    );
    pairs = eigenpairs(near);
  }
}
