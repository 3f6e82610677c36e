// One date's regression, over the paths that might exercise, of what waiting earns beyond the European
// value. The engine gives the sums of products, and only the small normal equations are solved here.
import type { Moments } from '../engines/moments.js';
import { leastSquares } from '../math/least-squares.js';
import { less, max, multiplyAdd, select, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { basisOf, type Scale } from './basis.js';
import type { Option, Snapshot } from './option.js';
import { type Decision, isCandidate, never } from './rule.js';

/** A date has a basis function for this many candidates, and with fewer it is skipped. */
const PATHS_A_TERM = 16;
/**
 * Added to each sum of squares, as a share of it. Dropping collinear terms instead would hang on a
 * threshold, and the two engines' rounding could fall on different sides of it.
 */
const RIDGE = 1e-8;

/** The groups of moments that `decisionFrom` reads. `waiting` is what each path went on to earn. */
export function regressionGroups(
  option: Option,
  snapshot: Snapshot,
  scales: readonly Scale[],
  waiting: Value,
): Value[][] {
  const candidate = isCandidate(snapshot);
  const columns = [
    subtract(waiting, snapshot.european.value),
    ...basisOf(option, snapshot, scales),
  ];
  return [[candidate], columns.map((column) => select(candidate, column, 0))];
}

export function decisionFrom(
  option: Option,
  scales: readonly Scale[],
  [candidates, sums]: readonly Moments[],
): Decision {
  const affordable = Math.floor((candidates.mean() * candidates.count + 0.5) / PATHS_A_TERM);
  const size = 1 + Math.min(sums.size - 1, affordable);
  const product = (i: number, j: number): number =>
    (sums.comoment(i, j) / sums.count + sums.mean(i) * sums.mean(j)) * (i === j ? 1 + RIDGE : 1);
  const coefficients = leastSquares(
    Array.from({ length: size * size }, (_, at) => product(Math.floor(at / size), at % size)),
    new Array<number>(size - 1).fill(0),
  );
  if (size === 1 || !coefficients.every(Number.isFinite)) return never;

  return (snapshot) => {
    const basis = basisOf(option, snapshot, scales);
    const waiting = coefficients.reduce<Value>(
      (total, coefficient, i) => multiplyAdd(basis[i], coefficient, total),
      snapshot.european.value,
    );
    return less(max(waiting, snapshot.floor), snapshot.paid);
  };
}
