// Lognormal jumps on top of any step of a spot (Merton 1976). Over a step with N ~ Poisson(λh) jumps,
// the log spot gains N m + δ √N Z, less the drift λ (exp(m + δ²/2) - 1) h that keeps the forward.
// That is exact at the times of the grid. Between them, the step's jumps fall together at whichever
// end they are nearer to: second order for an average, and first in λh for an extreme.
import { overLimit } from '../../base/errors.js';
import { remembered } from '../../base/remembered.js';
import {
  add,
  exp,
  less,
  multiply,
  multiplyAdd,
  sqrt,
  square,
  subtract,
  sum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { rankAmong } from '../../program/search.js';
import { SLOTS } from '../noise/noise.js';
import type { Dynamics, Move, Step } from '../paths/dynamics.js';
import type { Bridge } from '../paths/path.js';

export interface JumpParameters {
  intensity: number;
  mean: number;
  volatility: number;
}

/** A limit on memory: a step's table has some 17 √mean entries. */
const MAX_EXPECTED_JUMPS = 1e6;
/** Below the spacing of the uniforms. */
const NEGLIGIBLE = 1e-17;

/** Poisson counts by inversion, so that antithetic twins and bumped intensities stay coupled. */
export function poissonQuantile(mean: number): (uniform: Value) => Value {
  const mode = Math.floor(mean);
  const below: number[] = [];
  const above: number[] = [];
  // Outward from the mode, where no weight underflows.
  for (let count = mode, weight = 1; count > 0 && weight > NEGLIGIBLE; count--) {
    weight *= count / mean;
    below.push(weight);
  }
  for (let count = mode + 1, weight = 1; weight > NEGLIGIBLE; count++) {
    above.push(weight);
    weight *= mean / count;
  }
  let total = 0;
  const cumulative = [...below.toReversed(), ...above].map((weight) => (total += weight));
  const rank = rankAmong(cumulative.map((weight) => weight / total).filter((share) => share < 1));
  return (uniform) => add(rank(uniform), mode - below.length);
}

interface Arrivals {
  logSize: Value;
  /** 1 if the jumps are nearer to the start of the step, which is a fair coin whatever their size. */
  early(): Value;
}

function arrivalsOf({ intensity, mean, volatility }: JumpParameters): (step: Step) => Arrivals {
  const quantileOver = remembered((duration) => poissonQuantile(intensity * duration));
  return (step) => {
    if (intensity * step.end > MAX_EXPECTED_JUMPS) {
      const problem = `makes more than ${MAX_EXPECTED_JUMPS} jumps on a path`;
      throw overLimit('model.jumps.intensity', `${problem}: count the smallest as volatility`);
    }
    const parts = step.parts ?? [step];
    const counts = parts.map(({ index, duration, noise }) =>
      quantileOver(duration)(noise.uniform(index, SLOTS.jumpCount)),
    );
    const sizes = parts.map(({ index, noise }, i) => {
      const shock = multiply(sqrt(counts[i]), noise.normal(index, SLOTS.jumpSize));
      return multiplyAdd(shock, volatility, multiply(counts[i], mean));
    });
    const middle = (step.start + step.end) / 2;
    const lateness = ({ index, start, duration, noise }: Step, i: number): Value =>
      multiply(
        counts[i],
        multiplyAdd(noise.uniform(index, SLOTS.jumpTime), duration, start - middle),
      );
    return { logSize: sum(sizes), early: () => less(sum(parts.map(lateness)), 0) };
  };
}

function inLogs(move: Move, { logSize, early }: Arrivals): Move {
  const displace = (bridge: Bridge): Bridge => {
    const shift = multiply(early(), logSize);
    return { ...bridge, from: add(bridge.from, shift), to: add(bridge.to, shift) };
  };
  return { ...move, jump: logSize, displace };
}

function onSpot(move: Move, { logSize, early }: Arrivals, compensation: number): Move {
  const spot = multiply(move.state[0], compensation);
  const displace = ({ coordinates, from, to, variance }: Bridge): Bridge => {
    const factor = exp(multiply(early(), logSize));
    return {
      coordinates,
      from: multiply(from, factor),
      to: multiply(to, factor),
      variance: multiply(variance, square(factor)),
    };
  };
  const jump = multiply(spot, subtract(exp(logSize), 1));
  return { ...move, state: move.state.with(0, spot), jump, displace };
}

export function withJumps(diffusion: Dynamics, jumps: JumpParameters): Dynamics {
  const drift = -jumps.intensity * Math.expm1(jumps.mean + jumps.volatility ** 2 / 2);
  const arrivals = arrivalsOf(jumps);
  if (diffusion.coordinates === 'linear') {
    return {
      ...diffusion,
      move: (state, step) =>
        onSpot(diffusion.move(state, step), arrivals(step), Math.exp(drift * step.duration)),
    };
  }
  return {
    ...diffusion,
    logDrift: (time) => add(diffusion.logDrift?.(time) ?? 0, drift * time),
    move: (state, step) => inLogs(diffusion.move(state, step), arrivals(step)),
  };
}
