// Stratification on whether a jump comes. With p the chance of one, a sample is
//   (1 - p) H(a path with none) + p H(the same Brownian path with at least one),
// so every sample sees a jump, however rare they are. A step of length h has an arrival of rate λ
// when the uniform of its count is above exp(-λh), so the two paths differ in those uniforms alone.
import { type Noise, SLOTS } from '../../models/noise/noise.js';
import { lessEqual, multiply, multiplyAdd, select } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { combine, type Target } from '../target.js';

/**
 * The strata are cut at this many times the model's rate. A Greek that moves the intensity or the
 * maturity a little then finds its new jumps in the second path, and not once in a million firsts.
 */
const HEADROOM = 2;

/** The same means, with the target's `rareJumps` seen in every sample. */
export function stratifiedByJumps(target: Target): Target {
  const { times, rareJumps } = target;
  if (!rareJumps) return target;
  const rate = HEADROOM * rareJumps.intensity;
  const chanceBy = (index: number): number =>
    -Math.expm1(-rate * Math.min(times[index], rareJumps.until));
  const chance = chanceBy(times.length - 1);
  if (chance === 0) return target;

  /** The noise with the uniform of each step's count changed. `quiet` is its chance of no arrival. */
  const withCounts = (
    noise: Noise,
    change: (uniform: Value, quiet: number, step: number) => Value,
  ): Noise => ({
    ...noise,
    uniform(step, slot) {
      const uniform = noise.uniform(step, slot);
      if (slot !== SLOTS.jumpCount || !(times[step] < rareJumps.until)) return uniform;
      const length = Math.min(times[step + 1], rareJumps.until) - times[step];
      return change(uniform, Math.exp(-rate * length), step);
    },
  });

  const withOne = (noise: Noise): Noise => {
    const first = noise.uniform(0, SLOTS.firstJump);
    const isStillToCome = (index: number): Value => lessEqual(chanceBy(index) / chance, first);
    return withCounts(noise, (uniform, quiet, step) =>
      select(
        isStillToCome(step + 1),
        multiply(uniform, quiet),
        select(isStillToCome(step), multiplyAdd(uniform, 1 - quiet, quiet), uniform),
      ),
    );
  };

  return {
    ...target,
    trace(noise) {
      const none = target.trace(withCounts(noise, multiply));
      const some = target.trace(withOne(noise));
      return none.map((quantity, i) => combine([1 - chance, chance], [quantity, some[i]]));
    },
  };
}
