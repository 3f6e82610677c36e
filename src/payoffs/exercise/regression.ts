// One date's regression, over the paths that might exercise, of what waiting earns beyond its
// proxy. The engine gives the sums of products, and only the small normal equations are solved here.

import { leastSquares } from '../../base/math/least-squares.js';
import type { Moments } from '../../engines/moments.js';
import { select } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Fitted } from './claim.js';

// A date gets one basis function for this many candidates. It matters in small jobs only: trained
// on 1,024 paths, a five-asset max-call lost 3% with 1 to 16 here, and 0.4% with 64.
const PATHS_A_TERM = 16;
/**
 * Added to each sum of squares, as a share of it. Dropping collinear terms instead would hang on a
 * threshold, and the two engines' rounding could fall on different sides of it.
 */
const RIDGE = 1e-8;

/** The groups of moments that `solve` reads, over the paths that are `taken`. */
export function regressionGroups(taken: Value, earned: Value, terms: readonly Value[]): Value[][] {
  return [[taken], [earned, ...terms].map((column) => select(taken, column, 0))];
}

export function solve([candidates, sums]: readonly Moments[]): Fitted {
  const affordable = Math.floor((candidates.mean() * candidates.count + 0.5) / PATHS_A_TERM);
  const size = 1 + Math.min(sums.size - 1, affordable);
  const product = (i: number, j: number): number =>
    (sums.comoment(i, j) / sums.count + sums.mean(i) * sums.mean(j)) * (i === j ? 1 + RIDGE : 1);
  const coefficients = leastSquares(
    Array.from({ length: size * size }, (_, at) => product(Math.floor(at / size), at % size)),
    new Array<number>(size - 1).fill(0),
  );
  const share = candidates.mean();
  const variance = product(0, 0) / share - (sums.mean() / share) ** 2;
  return {
    coefficients: coefficients.every(Number.isFinite) ? coefficients : [],
    deviation: variance > 0 ? Math.sqrt(variance) : 0,
  };
}
