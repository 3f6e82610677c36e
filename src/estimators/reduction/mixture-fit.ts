// Fits the drifts of a mixture to the paths that carry a price, by the cross-entropy method with a
// step of expectation-maximisation in each round (Cappé, Douc, Guillin, Marin and Robert 2008).
// A round of width s fits normals of that width to (|H - c| φ)^(1/s²), with c the payoff's median.
// That has the peaks of |H - c| φ, but wider and more even, so the early rounds find them all.
// Nothing is rounded or dropped on the way, so the drifts move smoothly with the model's numbers.
import { readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { pseudoRandom } from '../../models/noise/noise.js';
import {
  abs,
  divide,
  exp,
  less,
  log,
  multiply,
  select,
  subtract,
  sum,
} from '../../program/arithmetic.js';
import { compile } from '../../program/compile.js';
import type { Target } from '../target.js';
import { anyPart, densityRatios, type Mixture, mixtureSegments, partOf } from './mixture.js';
import { PILOTS, runPilot, scout, stake } from './pilot.js';

// On 300 random jobs of large variance or with many ways of paying, four rounds left errors up to 7%
// larger and ten up to 9% smaller. Four times the paths changed them by under 2%.
const WIDTHS = [3, 2, 1.5, 1, 1, 1];
const PATHS_IN_A_PART = 256;
/** For a second look, if no path of the first round paid. It reaches 30σ. */
const WIDEST = 9;
/** A part that carries less than this share of the price is drawn towards the others. */
const NEGLIGIBLE = 1e-6;
/** The defensive wide part. 8,192 of its paths reach 7σ. */
const WIDE = 2;

interface Fit {
  shifts: Mixture['shifts'];
  /** Whether a path turned NaN or infinite. */
  broken: boolean;
}

/** Both ways along each coordinate, then in scattered directions, near and far in turn. */
function firstShifts(size: number): number[][] {
  const parts = 2 ** Math.ceil(Math.log2(size === 1 ? 8 : Math.max(16, 2 * size + 2)));
  return Array.from({ length: parts - 2 }, (_, k) => {
    const line = k >> 1;
    const direction = Array.from({ length: size }, (_, i) =>
      line < size ? Number(i === line) : Math.cos(line * (i + 1) ** 2 + i),
    );
    const radius = (k % 2 ? -1 : 1) * (line < size ? 3 : 2 + line / size);
    return direction.map((entry) => (entry * radius) / Math.hypot(...direction));
  });
}

/** One round. There is no new fit if no path paid. */
function* refit(
  target: Target,
  median: number,
  shifts: Fit['shifts'],
  width: number,
  [seed, round]: [number, number],
): Work<Fit | undefined> {
  const mixture = { segments: mixtureSegments(target), shifts, widths: shifts.map(() => width) };
  const program = compile(() => {
    const plain = pseudoRandom(target.factors);
    const { noise, point } = partOf(mixture, plain, anyPart(mixture, plain));
    const paid = abs(subtract(stake(target, noise), median));
    const sound = less(paid, Number.POSITIVE_INFINITY);
    const ratios = densityRatios(mixture, point, width);
    const total = sum(ratios);
    const weight = divide(select(sound, exp(divide(log(paid), width * width)), 0), total);
    const sums = ratios.flatMap((ratio) => {
      const own = multiply(weight, divide(ratio, total));
      return [own, ...point.map((value) => multiply(value, own))];
    });
    return { groups: [sound, ...sums].map((value) => [value]) };
  });
  const count = PATHS_IN_A_PART * (shifts.length + 2);
  const { moments } = yield* runPilot(program, seed, PILOTS.drift + round, count);
  const [sound, ...means] = readMoments(program.groups, moments).map(([group]) => group.mean());

  const stride = shifts[0].length + 1;
  const parts = shifts.map((_, k) => means.slice(k * stride, (k + 1) * stride));
  const whole = parts.reduce((total, part) => total.map((entry, i) => entry + part[i]));
  const steadied = parts.map((part) => part.map((entry, i) => entry + NEGLIGIBLE * whole[i]));
  const moved = steadied.map(([mass, ...sums]) => sums.map((total) => total / mass));
  if (!moved.flat().every(Number.isFinite)) return undefined;
  return { shifts: moved, broken: sound < 1 };
}

/** There is none if no path in sight pays differently from the rest. */
export function* fitMixture(target: Target, seed: number): Work<Mixture | undefined> {
  const segments = mixtureSegments(target);
  const seen = segments.size > 0 ? yield* scout(target) : undefined;
  if (!seen) return undefined;
  const shifts = firstShifts(segments.size);
  const [first, ...later] = WIDTHS;
  const found =
    (yield* refit(target, seen.median, shifts, first, [seed, 0])) ??
    (yield* refit(target, seen.median, shifts, WIDEST, [seed, 1]));
  if (!found) return undefined;

  let fit: Fit = found;
  for (const [i, width] of later.entries()) {
    fit = (yield* refit(target, seen.median, fit.shifts, width, [seed, 2 + i])) ?? fit;
  }
  // A model or a script may fail on paths so wild that the job itself would never meet them.
  if (fit.broken) return undefined;
  const still = shifts[0].map(() => 0);
  return {
    segments,
    shifts: [still, still, ...fit.shifts],
    widths: [1, found.broken ? 1 : WIDE, ...fit.shifts.map(() => 1)],
  };
}
