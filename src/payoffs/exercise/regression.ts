// One date's regression, over the paths that might exercise, of what waiting earns beyond the European
// value. The engine gives the sums of products, and only the small normal equations are solved here.

import { leastSquares } from '../../base/math/least-squares.js';
import type { Moments } from '../../engines/moments.js';
import {
  add,
  less,
  max,
  multiply,
  select,
  square,
  subtract,
  weightedSum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Snapshot } from './option.js';
import { type Decision, isCandidate, never } from './rule.js';

// A date gets one basis function for this many candidates. It matters in small jobs only: trained
// on 1,024 paths, a five-asset max-call lost 3% with 1 to 16 here, and 0.4% with 64.
const PATHS_A_TERM = 16;
/**
 * Added to each sum of squares, as a share of it. Dropping collinear terms instead would hang on a
 * threshold, and the two engines' rounding could fall on different sides of it.
 */
const RIDGE = 1e-8;

export type Basis = (snapshot: Snapshot) => Value[];

/** The groups of moments that `solve` reads. `waiting` is what each path went on to earn. */
export function regressionGroups(basis: Basis, snapshot: Snapshot, waiting: Value): Value[][] {
  const candidate = isCandidate(snapshot);
  const columns = [subtract(waiting, snapshot.european.value), ...basis(snapshot)];
  return [[candidate], columns.map((column) => select(candidate, column, 0))];
}

/** The coefficients of as many of the first basis functions as the candidates can carry. */
export function solve([candidates, sums]: readonly Moments[]): number[] {
  const affordable = Math.floor((candidates.mean() * candidates.count + 0.5) / PATHS_A_TERM);
  const size = 1 + Math.min(sums.size - 1, affordable);
  const product = (i: number, j: number): number =>
    (sums.comoment(i, j) / sums.count + sums.mean(i) * sums.mean(j)) * (i === j ? 1 + RIDGE : 1);
  const coefficients = leastSquares(
    Array.from({ length: size * size }, (_, at) => product(Math.floor(at / size), at % size)),
    new Array<number>(size - 1).fill(0),
  );
  return coefficients.every(Number.isFinite) ? coefficients : [];
}

/** What waiting is worth beyond the European value, by a fit. */
export function premium(coefficients: readonly number[], terms: readonly Value[]): Value {
  // The first term is the constant. The others go in one operation.
  const [constant = 0, ...slopes] = coefficients;
  return add(weightedSum(slopes, terms.slice(1)), constant);
}

function waitingValue(
  coefficients: readonly number[],
  terms: readonly Value[],
  { european }: Snapshot,
): Value {
  return add(european.value, premium(coefficients, terms));
}

/**
 * What waiting gains over exercise is flat where exercise is best, and bends up at the boundary.
 * Polynomials round that bend off, and so exercise late. This adds terms that bend where a first fit
 * has put the boundary.
 */
export function withHinges(basis: Basis, coefficients: readonly number[]): Basis {
  return (snapshot) => {
    const terms = basis(snapshot);
    const hinge = max(subtract(waitingValue(coefficients, terms, snapshot), snapshot.paid), 0);
    return [...terms, hinge, multiply(hinge, snapshot.paid), square(hinge)];
  };
}

export function decisionFrom(basis: Basis, coefficients: readonly number[]): Decision {
  if (coefficients.length === 0) return never;
  return (snapshot) =>
    less(max(waitingValue(coefficients, basis(snapshot), snapshot), snapshot.floor), snapshot.paid);
}
