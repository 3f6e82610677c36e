// Importance sampling by a drift. With ξ the path's broad coordinates before a shift θ is added, the
// likelihood ratio is w = exp(-θ·ξ - |θ|²/2). The shift is the fixed point of the cross-entropy
// method (Rubinstein 1997): θ = E[|H| w (ξ + θ)] / E[|H| w], the mean of the paths that matter.
import { readMoments } from '../engines/moments.js';
import type { Work } from '../engines/work.js';
import type { Draw, Target } from '../estimators/target.js';
import { type Noise, pseudoRandom, SLOTS } from '../noise/noise.js';
import { type Segments, segmentsOf } from '../noise/segments.js';
import { add, exp, multiply, multiplyAdd, sqrt, square, sum } from '../program/arithmetic.js';
import { compile } from '../program/compile.js';
import type { Value } from '../program/graph.js';
import { PILOTS, runPilot, stake } from './pilot.js';

const PILOT_PATHS = 4096;
/** The standard deviations at which the search looks for paths that pay. */
const WIDTHS = [3, 9];
const MAX_ROUNDS = 6;
const SETTLED = 0.3;
/** A smaller shift is mostly the pilot's noise, and would revive factors that nothing needs. */
const SMALLEST_SHIFT = 0.1;

function drifted(segments: Segments, noise: Noise, shift: readonly number[]): Draw {
  const exponent = segments
    .coordinates(noise)
    .reduce<Value>(
      (total, coordinate, i) => multiplyAdd(coordinate, -shift[i], total),
      -shift.reduce((total, entry) => total + entry * entry, 0) / 2,
    );
  return { noise: segments.shifted(noise, shift), weight: exp(exponent) };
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

/** The way from plain noise to a draw. With no path in sight that pays, it changes nothing. */
export function* findDrift(target: Target, seed: number): Work<(noise: Noise) => Draw> {
  const segments = segmentsOf(target.times, target.factors);
  const start = yield* search(target, segments, seed);
  if (!start) return (noise) => ({ noise, weight: 1 });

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
  const chosen = shift.map((entry) => (Math.abs(entry) < SMALLEST_SHIFT ? 0 : entry));
  return (noise) => drifted(segments, noise, chosen);
}
