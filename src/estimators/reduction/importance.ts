// Importance sampling by a drift. With ξ the path's broad coordinates before a shift θ is added, the
// likelihood ratio is w = exp(-θ·ξ - |θ|²/2). The shift is the fixed point of the cross-entropy
// method (Rubinstein 1997): θ = E[|H| w (ξ + θ)] / E[|H| w], the mean of the paths that matter.
// A payoff with two sides gets a shift for each, and is drawn from their even mixture.
import { readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { type Noise, pseudoRandom, SLOTS } from '../../models/noise/noise.js';
import { type Segments, segmentsOf } from '../../models/noise/segments.js';
import {
  add,
  divide,
  exp,
  less,
  multiply,
  multiplyAdd,
  select,
  sqrt,
  square,
  sum,
} from '../../program/arithmetic.js';
import { compile } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import type { Draw, Target } from '../target.js';
import { PILOTS, runPilot, stake } from './pilot.js';

// Seeded values depend on these. On a call struck at twice the spot, the variance moved by 0.1% at
// most with a pilot of 512 or 32,768 paths, or with a tenth of `SETTLED`.
const PILOT_PATHS = 4096;
/** The standard deviations at which the search looks for paths that pay. They reach 10σ and 30σ. */
const WIDTHS = [3, 9];
/** The rounds stop at this limit, or once the shift moves by less than `SETTLED`. */
const MAX_ROUNDS = 6;
const SETTLED = 0.3;
/** A smaller shift is mostly the pilot's noise, and would revive factors that nothing needs. */
const SMALLEST_SHIFT = 0.1;
/** From here on, under 7% of the drifted paths lie on the near side of the usual ones. */
const TAIL_SHIFT = 1.5;

function drifted(segments: Segments, noise: Noise, shift: readonly number[]): Draw {
  const exponent = segments
    .coordinates(noise)
    .reduce<Value>(
      (total, coordinate, i) => multiplyAdd(coordinate, -shift[i], total),
      -shift.reduce((total, entry) => total + entry * entry, 0) / 2,
    );
  return { noise: segments.shifted(noise, shift), weight: exp(exponent) };
}

/** Each path takes one of two shifts. At x = ξ + θ the weight is 2 / Σ exp(θᵢ·x - |θᵢ|²/2). */
function mixed(segments: Segments, noise: Noise, shifts: readonly number[][]): Draw {
  const first = less(noise.uniform(0, SLOTS.importanceSide), 0.5);
  const taken = shifts[0].map((entry, i) => select(first, entry, shifts[1][i]));
  const point = segments.coordinates(noise).map((value, i) => add(value, taken[i]));
  const densities = shifts.map((shift) =>
    exp(sum(shift.map((entry, i) => multiplyAdd(point[i], entry, (-entry * entry) / 2)))),
  );
  return { noise: segments.shifted(noise, taken), weight: divide(2, sum(densities)) };
}

/** The mean of the coordinates under the weight, unless no path has any. */
function* weightedMean(
  trace: () => { weight: Value; coordinates: Value[] },
  seed: number,
  round: number,
): Work<number[] | undefined> {
  const program = compile(() => {
    const { weight, coordinates } = trace();
    return { groups: [[weight], ...coordinates.map((value) => [multiply(value, weight)])] };
  });
  const { moments } = yield* runPilot(program, seed, PILOTS.drift + round, PILOT_PATHS);
  const [mass, ...sums] = readMoments(program.groups, moments).map(([group]) => group.mean());
  const means = sums.map((total) => total / mass);
  return means.every(Number.isFinite) ? means : undefined;
}

/** Finds paths that pay among much wilder ones. The root of the weight keeps many of them in play. */
function* search(target: Target, segments: Segments, seed: number): Work<number[] | undefined> {
  for (const [round, width] of WIDTHS.entries()) {
    const trace = (): { weight: Value; coordinates: Value[] } => {
      const noise = pseudoRandom(target.factors);
      // Drawn apart from the path, since its own coordinates are known only at its end.
      const shift = Array.from({ length: segments.size }, (_, i) =>
        multiply(noise.normal(0, SLOTS.importanceSearch + i), Math.sqrt(width * width - 1)),
      );
      const coordinates = segments.coordinates(noise).map((value, i) => add(value, shift[i]));
      const rootRatio = exp(multiply(sum(coordinates.map(square)), (width ** -2 - 1) / 4));
      const paid = stake(target, segments.shifted(noise, shift));
      return { weight: multiply(sqrt(paid), rootRatio), coordinates };
    };
    const found = yield* weightedMean(trace, seed, round);
    if (found) return found;
  }
  return undefined;
}

function* findShift(target: Target, segments: Segments, seed: number): Work<number[] | undefined> {
  const start = yield* search(target, segments, seed);
  if (!start) return undefined;

  let shift = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const trace = (): { weight: Value; coordinates: Value[] } => {
      const plain = pseudoRandom(target.factors);
      const { noise, weight } = drifted(segments, plain, shift);
      return {
        weight: multiply(stake(target, noise), weight),
        coordinates: segments.coordinates(plain),
      };
    };
    const move = yield* weightedMean(trace, seed, WIDTHS.length + round);
    if (!move) break;
    shift = shift.map((entry, i) => entry + move[i]);
    if (Math.hypot(...move) < SETTLED) break;
  }
  return shift.map((entry) => (Math.abs(entry) < SMALLEST_SHIFT ? 0 : entry));
}

/** The way from plain noise to a draw. With no path in sight that pays, it changes nothing. */
export function* findDrift(target: Target, seed: number): Work<(noise: Noise) => Draw> {
  const segments = segmentsOf(target.times, target.factors);
  const shifts: number[][] = [];
  for (const trace of target.sides ?? [target.trace]) {
    const shift = yield* findShift({ ...target, trace }, segments, seed);
    if (shift) shifts.push(shift);
  }
  if (shifts.length === 0) return (noise) => ({ noise, weight: 1 });
  const inTail = shifts.some((shift) => Math.hypot(...shift) > TAIL_SHIFT);
  return (plain) => {
    const noise = { ...plain, inTail };
    return shifts.length === 1
      ? drifted(segments, noise, shifts[0])
      : mixed(segments, noise, shifts);
  };
}
