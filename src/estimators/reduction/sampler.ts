// Puts together the methods that change how paths are drawn. They apply in this order: points or
// strata, antithetic pairs, the importance drift.
import type { Work } from '../../engines/work.js';
import { mirrored, type Noise, pseudoRandom } from '../../models/noise/noise.js';
import { sobolNoise, sobolUniform, stratifiedNoise } from '../../models/noise/quasi-random.js';
import { segmentsOf } from '../../models/noise/segments.js';
import { add, multiply, square, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Design } from '../effort.js';
import { type Control, combine, type Draw, type Quantity, type Target } from '../target.js';
import { optimal, proportional } from './allocation.js';
import { findDrift } from './importance.js';
import { stratifiedByJumps } from './jump-strata.js';
import { stake } from './pilot.js';

// Seeded values depend on these three.
/** Student's 95% interval is then 4% wider than the normal one. */
const REPLICATES = 32;
/**
 * In few dimensions one outermost point decides a replicate's error, which is then very skewed.
 * The price is variance: on a one-step call at 16,384 paths, 4.2 times that of 32 replicates.
 */
const SKEWED_REPLICATES = 128;
const FEW_DIMENSIONS = 4;

/** The methods of variance reduction that need nothing of the model or the payoff. */
export interface Sampling {
  sampling?: 'random' | 'stratified' | 'sobol';
  allocation?: 'proportional' | 'optimal';
  antithetic?: boolean;
  importance?: boolean;
  momentMatching?: boolean;
  jumps?: 'integrated' | 'stratified';
}

export interface Sampler {
  draws(): Draw[];
  /** The quantities of one sample, with their weights and antithetic pairs folded in. */
  sample(): Quantity[];
  design(controlled: boolean): Design;
}

function weighted(quantity: Quantity, weight: Value): Quantity {
  if (weight === 1) return quantity;
  // The weight's mean is 1, so on the baseline it would add nothing but noise.
  const { value, baseline = 0 } = quantity;
  return {
    ...quantity,
    value: add(multiply(subtract(value, baseline), weight), baseline),
    controls: quantity.controls.map((control) => ({
      ...control,
      value: multiply(control.value, weight),
    })),
  };
}

/**
 * Matching the sample's first two moments is, to first order, using them as controls (Boyle,
 * Broadie and Glasserman 1997). In that form it has no bias and needs no stored paths.
 */
function matchedMoments({ times, factors }: Target, noise: Noise): Control[] {
  return segmentsOf(times, factors)
    .coordinates(noise)
    .flatMap((value) => [
      { value, mean: 0 },
      { value: square(value), mean: 1 },
    ]);
}

export function* prepareSampler(given: Target, methods: Sampling, seed: number): Work<Sampler> {
  const target = methods.jumps === 'stratified' ? stratifiedByJumps(given) : given;
  const { times, factors } = target;
  const { sampling = 'random', antithetic, importance, momentMatching } = methods;
  const drift = importance
    ? yield* findDrift(target, seed)
    : (noise: Noise): Draw => ({ noise, weight: 1 });
  const pairOf = (noise: Noise): Noise[] => (antithetic ? [noise, mirrored(noise)] : [noise]);

  const paid = (uniform: Value): Value => {
    const { noise, weight } = drift(stratifiedNoise(target, uniform));
    return multiply(stake(target, noise), weight);
  };
  const allocate = methods.allocation === 'optimal' ? yield* optimal(paid, seed) : proportional;

  const source = (): Draw => {
    if (sampling === 'random') return { noise: pseudoRandom(factors), weight: 1 };
    if (sampling === 'sobol') return { noise: sobolNoise(target), weight: 1 };
    const { uniform, weight } = allocate(sobolUniform(0));
    return { noise: stratifiedNoise(target, uniform), weight };
  };

  const drawsFrom = (first: Draw): Draw[] =>
    pairOf(first.noise)
      .map(drift)
      .map(({ noise, weight }) => ({ noise, weight: multiply(weight, first.weight) }));

  return {
    draws: () => drawsFrom(source()),
    sample() {
      const first = source();
      const paths = drawsFrom(first).map(({ noise, weight }) =>
        target.trace(noise).map((quantity) => weighted(quantity, weight)),
      );
      const moments = momentMatching ? matchedMoments(target, first.noise) : [];
      return paths[0].map((quantity, i) => {
        const mean = antithetic ? combine([0.5, 0.5], [quantity, paths[1][i]]) : quantity;
        return momentMatching ? { ...mean, controls: [...mean.controls, ...moments] } : mean;
      });
    },
    design(controlled) {
      const independent = sampling === 'random';
      const skewed = !independent && (times.length - 1) * factors <= FEW_DIMENSIONS;
      const several = skewed ? SKEWED_REPLICATES : REPLICATES;
      const replicates = independent && !controlled ? 1 : several;
      return { pathsPerSample: antithetic ? 2 : 1, independent, replicates };
    },
  };
}
