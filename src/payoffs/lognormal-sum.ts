// The moments of a sum of lognormal prices, X = Σ wᵢ Sᵢ - K, given one normal z of the noise.
// With mᵢ = E[wᵢ Sᵢ | z] and D the covariance of the log prices given z,
//   var(X | z) = Σ mᵢ mⱼ (exp Dᵢⱼ - 1) ≈ Σ mᵢ mⱼ Dᵢⱼ + ½ Σ mᵢ mⱼ Dᵢⱼ².

import { indexOf } from '../base/grid.js';
import { pace } from '../base/pace.js';
import type { ForwardMoments } from '../models/forward-moments.js';
import type { Matrix } from '../models/market/correlation.js';
import type { Heading } from '../models/noise/line.js';
import type { Process } from '../models/process.js';
import { present } from '../program/graph.js';
import type { Sum } from './contract.js';

/** A limit on the dates of an asset that enter the sum of squares. Neighbours are merged. */
const MOST_DATES = 32;

/** A term of X. The strike is one with no noise. */
export interface Leg {
  asset: number;
  /** Of its date in the grid. */
  index: number;
  /** wᵢ E[Sᵢ] */
  forward: number;
  /** cov(log Sᵢ, z) */
  slope: number;
}

export interface Legs {
  legs: readonly Leg[];
  /** Of the logs of two legs. It is rough where two volatilities are curves of different shapes. */
  covariance(a: Leg, b: Leg): number;
  /** The slope of Σ amounts[i] log Sᵢ in each increment, as [step][factor]. */
  gradient(amounts: readonly number[]): number[][];
}

export function legsOf(
  { terms, strike }: Sum,
  process: Process,
  times: readonly number[],
  heading: Heading,
): Legs {
  const loadings = process.lognormal as Matrix;
  const moments = process.forwardMoments?.() as ForwardMoments;
  const { assets, correlation, start } = moments;
  const ends = times.slice(1);
  pace(terms.length + (times.length * assets.length * process.factors) / 8);
  const variances = assets.map(({ variance }) =>
    times.map((time) => present(variance(0, time, start))),
  );
  const deviation = (asset: number, step: number): number =>
    Math.sqrt(Math.max(0, variances[asset][step + 1] - variances[asset][step]));
  const slopes = loadings.map((row, asset) => {
    const running = [0];
    for (const step of ends.keys()) {
      const own = row.reduce((total, loading, f) => total + loading * heading(step, f), 0);
      running.push(running[step] + own * deviation(asset, step));
    }
    return running;
  });
  const legs = terms
    .map(({ time, asset, weight }): Leg => {
      const index = indexOf(times, time);
      const forward = weight * start[asset] * assets[asset].growth(0, times[index]);
      return { asset, index, forward, slope: slopes[asset][index] };
    })
    .concat({ asset: 0, index: 0, forward: -strike, slope: 0 })
    .filter(({ forward }) => forward !== 0);

  return {
    legs,
    covariance(a, b) {
      const index = Math.min(a.index, b.index);
      const product = variances[a.asset][index] * variances[b.asset][index];
      return correlation[a.asset][b.asset] * Math.sqrt(product);
    },
    gradient(amounts) {
      const rows = ends.map(() => new Array<number>(process.factors).fill(0));
      const due = assets.map(() => new Float64Array(times.length));
      for (const [i, { asset, index }] of legs.entries()) due[asset][index] += amounts[i];
      for (const [asset, row] of loadings.entries()) {
        for (let step = ends.length - 1, later = 0; step >= 0; step--) {
          later += due[asset][step + 1];
          const size = later * deviation(asset, step);
          for (let factor = 0; factor < row.length; factor++)
            rows[step][factor] += size * row[factor];
        }
      }
      return rows;
    },
  };
}

/** The deviation of X given z, from the mᵢ and the slope of their sum in z. */
export function scatterOf(
  { legs, covariance, gradient }: Legs,
  means: readonly number[],
  rise: number,
): number {
  let linear = -(rise ** 2);
  for (const row of gradient(means)) for (const slope of row) linear += slope ** 2;

  const size = Math.ceil(legs.length / MOST_DATES);
  const groups: { members: Leg[]; mean: number }[] = [];
  for (const [i, leg] of legs.entries()) {
    const last = groups.at(-1);
    const alike = last?.members[0].asset === leg.asset && last.mean * means[i] > 0;
    if (alike && last.members.length < size) {
      last.members.push(leg);
      last.mean += means[i];
    } else groups.push({ members: [leg], mean: means[i] });
  }
  const middles = groups.map(({ members }) => members[members.length >> 1]);
  pace(groups.length ** 2 / 8);
  let quadratic = 0;
  for (const [i, a] of middles.entries()) {
    for (const [j, b] of middles.entries())
      quadratic += groups[i].mean * groups[j].mean * (covariance(a, b) - a.slope * b.slope) ** 2;
  }
  return Math.sqrt(Math.max(0, linear) + Math.max(0, quadratic) / 2);
}
