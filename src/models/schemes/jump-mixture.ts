// What lognormal jumps do to the spot by a time t, as a mixture of normals (Merton 1976). There are
// n jumps with probability exp(-λt) (λt)ⁿ/n!, and the log spot then gains a normal of variance n δ²
// and mean n m - λt (exp(m + δ²/2) - 1). Summing over n leaves no jump to chance.
import { overLimit } from '../../base/errors.js';
import { extended } from '../../base/extended.js';
import { remembered } from '../../base/remembered.js';
import type { JumpOutcome, Path } from '../paths/path.js';
import type { Arrivals, Process } from '../process.js';
import type { JumpParameters } from './jumps.js';

/** A count is left out once it holds less than this share of both the probability and the forward. */
const NEGLIGIBLE = 1e-15;
/** A limit on the size of a program: the sum has some 17 √mean terms. */
const MAX_EXPECTED_JUMPS = 1e4;

/** The least and the greatest count that a Poisson law does not all but rule out. */
function likelyCounts(mean: number): [number, number] {
  let [least, most] = [Math.floor(mean), Math.floor(mean)];
  for (let weight = 1; least > 0 && weight > NEGLIGIBLE; least--) weight *= least / mean;
  for (let weight = mean / (most + 1); weight > NEGLIGIBLE; weight *= mean / (most + 1)) most++;
  return [least, most];
}

/** The mean count, and the same with paths weighted by the spot, as a call weighs them. */
function expectedCounts({ intensity, mean, volatility }: JumpParameters, time: number): number[] {
  return [intensity * time, intensity * time * Math.exp(mean + volatility ** 2 / 2)];
}

function countsOf(jumps: JumpParameters, time: number): [number, number] {
  const means = expectedCounts(jumps, time);
  if (Math.max(...means) > MAX_EXPECTED_JUMPS) return [0, Number.POSITIVE_INFINITY];
  const ends = means.flatMap(likelyCounts);
  return [Math.min(...ends), Math.max(...ends)];
}

function jumpMixture(jumps: JumpParameters, time: number): JumpOutcome[] {
  const [least, most] = countsOf(jumps, time);
  if (most === Number.POSITIVE_INFINITY) {
    const problem = `cannot sum over more than ${MAX_EXPECTED_JUMPS} expected jumps`;
    throw overLimit('varianceReduction.jumps', `${problem}: leave it out`);
  }
  const [expected, weighted] = expectedCounts(jumps, time);
  const outcomes: JumpOutcome[] = [];
  // In logarithms, since exp(-λt) may underflow.
  for (let count = 0, logChance = -expected; count <= most; count++) {
    if (count > 0) logChance += Math.log(expected / count);
    if (count < least) continue;
    outcomes.push({
      probability: Math.exp(logChance),
      mean: count * jumps.mean - (weighted - expected),
      variance: count * jumps.volatility ** 2,
    });
  }
  return outcomes;
}

/** `diffusion` is the same model without its jumps. */
export function arrivalsBeside(diffusion: Process, jumps: JumpParameters): Arrivals {
  const outcomes = (time: number): JumpOutcome[] => jumpMixture(jumps, time);
  const apart = (path: Path): Path =>
    extended(path, { jumpless: { path: diffusion.trace(path.times, path.noise), outcomes } });
  return {
    intensity: jumps.intensity,
    outcomes(time) {
      const [least, most] = countsOf(jumps, time);
      return most - least + 1;
    },
    apart: remembered(apart, new WeakMap()),
  };
}
