// An option X⁺ on a sum of lognormal prices, X = Σ wᵢ Sᵢ - K. The foremost normal z all but decides
// whether it pays. With c the z at which E[X | z] = 0, and z > c the side that pays,
//   E[X⁺] = E[X; z > c] + E[|X|; the sign of X is not that of z - c],
//   E[X; z > c] = Σ wᵢ Fᵢ Φ(bᵢ - c) - K Φ(-c),   bᵢ = cov(log Sᵢ, z).
// The first term is the lower bound of Curran (1994) and of Rogers and Shi (1995). The second is small,
// and only paths with z near c add to it. So z is drawn there, from Student's t with two degrees of
// freedom, and weighted to match. The sum has no bias, whatever c and the width of that draw are.

import { indexOf } from '../base/grid.js';
import { normalCdf } from '../base/math/normal.js';
import { hasFewDimensions } from '../estimators/reduction/sampler.js';
import type { Heading, Line } from '../models/noise/line.js';
import type { Process } from '../models/process.js';
import {
  abs,
  add,
  divide,
  less,
  max,
  min,
  multiply,
  multiplyAdd,
  negate,
  normalDensity,
  select,
  sqrt,
  subtract,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Sum } from './contract.js';
import { type Leg, type Legs, legsOf, scatterOf } from './lognormal-sum.js';

/** The normal's density is 0 from here on, and a price could overflow further out. */
const FURTHEST_DRAW = 39;
/** The logarithm of gains over losses is nearly linear in z, so Newton's method needs few. */
const NEWTON_STEPS = 8;
/** Past this the second term is lost in rounding. */
const FURTHEST_CENTRE = 6;
// A draw this much wider than the roots' own spread meets the rare far ones surely. On random baskets
// of up to four assets, 1, 2 and 4 gave coverages of 89, 93 and 94%, and 8 had twice the variance.
const WIDENING = 4;
// The widest spread of the roots, times the centre if that is past 1. Up to here, nine random baskets
// in ten had their variance cut 20 times or more. In the next band some lost, and coverage fell to 92%.
const WIDEST = { many: 0.2, few: 0.1 };
/** Below this the bound is the price but for rounding, and nothing is left to simulate. */
const NARROWEST = 1e-7;

/**
 * The three numbers that the estimator takes from the market: c, the width of the draw about it,
 * which is negative if X pays below c, and the first term, not discounted.
 */
export type Pivot = readonly Value[];

function meanGiven({ forward, slope }: Leg, z: number): number {
  return forward * Math.exp(slope * (z - slope / 2));
}

/** The z at which E[X | z] = 0. It is NaN if X has one sign. */
function centreOf(legs: readonly Leg[]): number {
  let z = 0;
  for (let i = 0; i < NEWTON_STEPS; i++) {
    const [means, slopes] = [
      [0, 0],
      [0, 0],
    ];
    for (const leg of legs) {
      const mean = meanGiven(leg, z);
      means[Number(mean < 0)] += mean;
      slopes[Number(mean < 0)] += mean * leg.slope;
    }
    z -= Math.log(-means[0] / means[1]) / (slopes[0] / means[0] - slopes[1] / means[1]);
  }
  return z;
}

/** By Descartes' rule of signs, X is then 0 at exactly one z on every path. */
function changesSignOnce(legs: readonly Leg[]): boolean {
  const signs = legs.toSorted((a, b) => a.slope - b.slope).map(({ forward }) => forward > 0);
  return signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length === 1;
}

function atCentre({ legs }: Legs): { centre: number; means: number[] } {
  const centre = centreOf(legs);
  return { centre, means: legs.map((leg) => meanGiven(leg, centre)) };
}

/** The factors, combined as they move X where it is 0. The search starts from the first factor. */
export function steepestLoadings(
  sum: Sum,
  process: Process,
  times: readonly number[],
  headingAlong: (loadings?: readonly number[]) => Heading,
): number[] {
  let loadings: number[] | undefined;
  for (let round = 0; round < 3; round++) {
    const found = legsOf(sum, process, times, headingAlong(loadings));
    const { centre, means } = atCentre(found);
    const near = loadings && Math.abs(centre) < FURTHEST_CENTRE;
    const rows = found.gradient(near ? means : found.legs.map(({ forward }) => forward));
    loadings = rows[0].map((_, factor) => rows.reduce((total, row) => total + row[factor], 0));
  }
  return loadings as number[];
}

/** Undefined where z does not decide enough, so that the second term could lie where no draw goes. */
export function pivotOf(
  sum: Sum,
  process: Process,
  times: readonly number[],
  heading: Heading,
): Pivot | undefined {
  const found = legsOf(sum, process, times, heading);
  const { legs } = found;
  const { centre, means } = atCentre(found);
  if (!changesSignOnce(legs) || !(Math.abs(centre) < FURTHEST_CENTRE)) return undefined;
  const rise = legs.reduce((total, { slope }, i) => total + slope * means[i], 0);
  const width = scatterOf(found, means, rise) / rise;
  const reach = Math.abs(width) * Math.max(1, Math.abs(centre));
  const widest = WIDEST[hasFewDimensions({ times, factors: process.factors }) ? 'few' : 'many'];
  if (!(reach > NARROWEST && reach < widest)) return undefined;
  const beyond = ({ forward, slope }: Leg): number =>
    forward * normalCdf(Math.sign(rise) * (slope - centre));
  return [centre, WIDENING * width, legs.reduce((total, leg) => total + beyond(leg), 0)];
}

/** What one unit pays, discounted, with z integrated out but for the second term. */
export function aboutPivot(
  { terms, strike, paidAt }: Sum,
  [centre, width, bound]: Pivot,
  process: Process,
  times: readonly number[],
  { position, at }: Line,
): Value {
  // With s = 2u(1 - u), the quantile of t is (2u - 1)/√s, and its density there s√s.
  const spread = max(multiply(position, multiplyAdd(position, -2, 2)), 1e-12);
  const t = divide(multiplyAdd(position, 2, -1), sqrt(spread));
  const z = max(-FURTHEST_DRAW, min(multiplyAdd(t, width, centre), FURTHEST_DRAW));
  const density = divide(multiply(spread, sqrt(spread)), abs(width));

  const path = process.trace(times, at(z));
  const price = ({ time, asset }: Sum['terms'][number]): Value =>
    asset === 0 ? path.spot(indexOf(times, time)) : path.state(indexOf(times, time))[asset];
  const total = terms.reduce<Value>((rest, term) => multiplyAdd(price(term), term.weight, rest), 0);
  const excess = subtract(total, strike);
  const missed = max(select(less(0, t), negate(excess), excess), 0);
  const value = add(multiply(missed, divide(normalDensity(z), density)), bound);
  return multiply(value, path.discount(paidAt));
}
