// Paths on two grids that follow one Brownian path. However closely they are tied, the coarse one
// keeps the law that it has on its own, or the differences between grids would not telescope.
//
// The normals Z₁ and Z₂ of two half steps are rotated into the coarse step's own, c Z₁ + s Z₂, and
// an independent one, s Z₁ - c Z₂, which says how the path bends within the step (Giles 2008).

import { indexOf, refine } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import { type Noise, SLOTS } from '../../models/noise/noise.js';
import { type SharedNoise, type Step, stepAt, TINY } from '../../models/paths/dynamics.js';
import type { Bridge, Path } from '../../models/paths/path.js';
import type { Process, Watch } from '../../models/process.js';
import {
  add,
  divide,
  multiply,
  multiplyAdd,
  sqrt,
  subtract,
  weightedSum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { combine, type Target } from '../target.js';

export function halved(times: readonly number[]): number[] {
  return refine(times, () => 2);
}

/** The noise of the grid `coarse`, all of whose times are in the grid `fine` that `noise` is for. */
export function sharedNoise(
  coarse: readonly number[],
  fine: readonly number[],
  noise: Noise,
): SharedNoise {
  const parts = remembered((step): Step[] => {
    const [first, end] = [indexOf(fine, coarse[step]), indexOf(fine, coarse[step + 1])];
    return Array.from({ length: end - first }, (_, i) => stepAt(fine, first + i, noise));
  });
  return {
    parts,
    increment(step, factor) {
      const whole = coarse[step + 1] - coarse[step];
      return parts(step).reduce<Value>(
        (sum, part) => multiplyAdd(part.normal(factor), Math.sqrt(part.duration / whole), sum),
        0,
      );
    },
    normal: (step, slot) => noise.normal(parts(step)[0].index, slot),
    uniform: (step, slot) => noise.uniform(parts(step)[0].index, slot),
  };
}

/**
 * A level of one price, whose difference is averaged with that of the path that exchanges the two
 * halves of each coarse step. Giles and Szpruch (2014).
 */
export function antithetic(level: Target): Target {
  return {
    ...level,
    trace(noise) {
      const [price, difference] = level.trace(noise);
      const [, exchanged] = level.trace({
        increment: (step, factor) => noise.increment(step ^ 1, factor),
        normal: (step, slot) => noise.normal(step ^ 1, slot),
        uniform: (step, slot) => noise.uniform(step ^ 1, slot),
      });
      return [price, combine([0.5, 0.5], [difference, exchanged])];
    },
  };
}

/** Whether the last factor is the spot's own noise, scaled by a variance that it does not move. */
export function hasOwnFactor(process: Process): boolean {
  return process.conditional && process.factors > 1;
}

/**
 * The coarse path seen on the fine grid: each bridge is cut in two at a point drawn from its own
 * law, which leaves the law of its extremes as it was. Its states are those of the next coarse time.
 */
function bisected(coarse: Path, fine: Path, bend: (step: number) => Value): Path {
  const halvesOf = (whole: Bridge, bent: Value): Bridge[] => {
    const ends = add(whole.from, whole.to);
    const middle = multiply(multiplyAdd(sqrt(whole.variance), bent, ends), 0.5);
    const variance = multiply(whole.variance, 0.5);
    return [
      { ...whole, to: middle, variance },
      { ...whole, from: middle, variance },
    ];
  };
  // The bridges of two states are drawn independently, so their bends must be too.
  let others = 0;
  const halves = remembered((state) => {
    const slot = SLOTS.bend + (state > 0 ? others++ : 0);
    return remembered((step) =>
      halvesOf(
        coarse.bridge(step, state),
        state > 0 ? fine.noise.normal(2 * step, slot) : bend(step),
      ),
    );
  });
  return {
    times: fine.times,
    stride: 2,
    noise: fine.noise,
    discount: coarse.discount,
    fault: coarse.fault,
    state: (index) => coarse.state(Math.ceil(index / 2)),
    spot: (index) => coarse.spot(index / 2),
    logSpot: (index) => coarse.logSpot(index / 2),
    bridge: (step, state = 0) => halves(state)(step >> 1)[step & 1],
  };
}

/** The partner of a path on a `halved` grid, as it is shown to a payoff with that watch. */
export function coarseOf(process: Process, fine: Path): (watch?: Watch) => Path {
  const { noise } = fine;
  const times = fine.times.filter((_, index) => index % 2 === 0);
  const own = hasOwnFactor(process) ? process.factors - 1 : undefined;

  // Weighting the spot's own normals by the variances that they met makes the coarse shock all but
  // equal to the fine ones. Given those variances the rotation is a constant one, so the law holds.
  const byVariance = remembered((step): Value[] => {
    const [first, second] = [0, 1].map((half) => add(fine.bridge(2 * step + half).variance, TINY));
    const share = divide(first, add(first, second));
    return [sqrt(share), sqrt(subtract(1, share))];
  });
  const rotated = remembered((step) =>
    remembered((factor): { whole: Value; rest: () => Value } => {
      const [cosine, sine] = factor === own ? byVariance(step) : [Math.SQRT1_2, Math.SQRT1_2];
      const [first, second] = [0, 1].map((half) => noise.increment(2 * step + half, factor));
      return {
        whole: multiplyAdd(first, cosine, multiply(second, sine)),
        rest: () => subtract(multiply(first, sine), multiply(second, cosine)),
      };
    }),
  );
  const { loadings = [1] } = process;
  const bend = (step: number): Value =>
    weightedSum(
      loadings,
      loadings.map((_, factor) => rotated(step)(factor).rest()),
    );

  const { parts, ...summed } = sharedNoise(times, fine.times, noise);
  const coarseNoise: Noise = {
    ...summed,
    // Only jumps may read the half steps: a diffusion that did would depend on its own bend.
    ...(process.jumps && { parts }),
    increment: (step, factor) => rotated(step)(factor).whole,
    normal(step, slot) {
      if (slot !== SLOTS.average) return summed.normal(step, slot);
      // The area under a bridge is the triangle of its bend, and the areas under its halves.
      const halves = add(noise.normal(2 * step, slot), noise.normal(2 * step + 1, slot));
      return multiplyAdd(bend(step), Math.sqrt(3 / 4), multiply(halves, Math.sqrt(1 / 8)));
    },
  };

  const coarse = process.trace(times, coarseNoise);
  return (watch) => (watch === 'extreme' ? bisected(coarse, fine, bend) : coarse);
}
