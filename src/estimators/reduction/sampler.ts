// Puts together the methods that change how paths are drawn. They apply in this order: points or
// strata, antithetic pairs, the importance drift.
import type { Work } from '../../engines/work.js';
import { sobolLine } from '../../models/noise/line.js';
import { mirrored, type Noise, pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import {
  type Space,
  sobolNoise,
  sobolUniform,
  stratifiedNoise,
} from '../../models/noise/quasi-random.js';
import { segmentsOf } from '../../models/noise/segments.js';
import { add, multiply, square, subtract } from '../../program/arithmetic.js';
import { isConstant, type Value } from '../../program/graph.js';
import type { Design } from '../effort.js';
import { type Control, combine, type Draw, type Quantity, type Target } from '../target.js';
import { optimal, proportional, towardsTails } from './allocation.js';
import { findDrift } from './importance.js';
import { stratifiedByJumps } from './jump-strata.js';
import { drawFrom, split } from './mixture.js';
import { fitMixture } from './mixture-fit.js';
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
/** Each scramble has more streams than there are replicates, and all of them lie below the pilots'. */
export const SCRAMBLES = 4096;
const STREAMS_IN_A_SCRAMBLE = STREAMS.pilot / SCRAMBLES;

/** The methods of variance reduction that need nothing of the model or the payoff. */
export interface Sampling {
  sampling?: 'random' | 'stratified' | 'sobol';
  allocation?: 'proportional' | 'optimal' | 'tails';
  scramble?: number;
  antithetic?: boolean;
  importance?: boolean | 'mixture';
  momentMatching?: boolean;
  jumps?: 'integrated' | 'stratified';
  preintegration?: boolean | number;
}

export interface Sampler {
  draws(): Draw[];
  /** The quantities of one sample, with their weights and antithetic pairs folded in. */
  sample(): Quantity[];
  design(controlled: boolean): Design;
}

/** A draw before any drift, and the part of a mixture that it is to take. */
type Source = Draw & { part?: Value };

export function hasFewDimensions({ times, factors }: Space): boolean {
  return (times.length - 1) * factors <= FEW_DIMENSIONS;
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
  const { sampling = 'random', allocation, antithetic, importance, momentMatching } = methods;
  const mixture = importance === 'mixture' ? yield* fitMixture(target, seed) : undefined;
  const single = importance === true ? yield* findDrift(target, seed) : undefined;
  const drift = (noise: Noise, part?: Value): Draw =>
    mixture ? drawFrom(mixture, noise, part) : (single?.(noise) ?? { noise, weight: 1 });

  const paid = (normal: Value): Value => {
    const { noise, weight } = drift(stratifiedNoise(target, normal));
    return multiply(stake(target, noise), weight);
  };
  const fixed = allocation === 'tails' ? towardsTails : proportional;
  const allocate = allocation === 'optimal' ? yield* optimal(paid, seed) : fixed;

  const source = (): Source => {
    if (sampling === 'random') return { noise: pseudoRandom(target.factors), weight: 1 };
    if (methods.preintegration) return { noise: sobolLine(target), weight: 1 };
    const point = sobolUniform(0);
    const { part, rest } =
      mixture && allocation !== 'optimal'
        ? split(mixture, point)
        : { part: undefined, rest: point };
    const { normal, weight } = allocate(rest);
    const noise = (sampling === 'sobol' ? sobolNoise : stratifiedNoise)(target, normal);
    return { noise, weight, part };
  };

  const drawsFrom = (first: Source): Draw[] =>
    (antithetic ? [first.noise, mirrored(first.noise)] : [first.noise])
      .map((noise) => drift(noise, first.part))
      .map(({ noise, weight }) => ({ noise, weight: multiply(weight, first.weight) }));

  const spared = allocation === 'tails' || mixture !== undefined;
  const weigh = (quantity: Quantity, weight: Value): Quantity => {
    if (spared && isConstant(quantity.value)) return { ...quantity, controls: [] };
    const result = weighted(quantity, weight);
    // As a control, the weight takes out the noise that it brings to what all paths pay alike.
    const own = { value: weight, mean: 1 };
    return mixture ? { ...result, controls: [...result.controls, own] } : result;
  };

  return {
    draws: () => drawsFrom(source()),
    sample() {
      const first = source();
      const paths = drawsFrom(first).map(({ noise, weight }) =>
        target.trace(noise).map((quantity) => weigh(quantity, weight)),
      );
      const moments = momentMatching ? matchedMoments(target, first.noise) : [];
      return paths[0].map((quantity, i) => {
        const mean = antithetic ? combine([0.5, 0.5], [quantity, paths[1][i]]) : quantity;
        return momentMatching ? { ...mean, controls: [...mean.controls, ...moments] } : mean;
      });
    },
    design(controlled) {
      const independent = sampling === 'random';
      // A payoff with no jump, once weighted to vanish at both ends, has no such point.
      const tamed = allocation === 'tails' && target.continuous;
      const skewed = !independent && !tamed && hasFewDimensions(target);
      const several = skewed ? SKEWED_REPLICATES : REPLICATES;
      const replicates = independent && !controlled ? 1 : several;
      const stream = STREAMS.main + (methods.scramble ?? 0) * STREAMS_IN_A_SCRAMBLE;
      return { pathsPerSample: antithetic ? 2 : 1, independent, replicates, stream };
    },
  };
}
