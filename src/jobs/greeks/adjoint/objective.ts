// What an adjoint program differentiates: the book's total on one sample, less its controls, and
// softened where it jumps.

import { lastAtOrBefore } from '../../../base/grid.js';
import { leastSquares } from '../../../base/math/least-squares.js';
import { type Moments, readMoments } from '../../../engines/moments.js';
import type { Work } from '../../../engines/work.js';
import { PILOTS, runPilot } from '../../../estimators/reduction/pilot.js';
import { prepareSampler, type Sampler } from '../../../estimators/reduction/sampler.js';
import type { Quantity, Target } from '../../../estimators/target.js';
import type { Process } from '../../../models/process.js';
import { multiply, subtract, sum } from '../../../program/arithmetic.js';
import { compile } from '../../../program/compile.js';
import { type Value, withinLimit } from '../../../program/graph.js';
import { softened, type Threshold } from '../../../program/soften.js';
import type { Position } from '../../pricing/book.js';
import { type Plan, targetOf } from '../../pricing/plan.js';

/** Only the scale of a margin and the slopes of the controls are wanted of them. */
const PILOT_PATHS = 512;
/**
 * A threshold's half-width is this share of its margin's deviation, over the ninth root of the
 * paths. That power balances a bias like h⁴ against a variance like 1/(N h). An autocallable's vega
 * showed no bias at 1.5, and was 0.8% off at 2.25, where the errors were hardly smaller.
 */
const WIDTH = 1.6;

/** One sample of a live plan. */
export interface Traced {
  target: Target;
  sampler: Sampler;
  quantities: Quantity[];
  /** Where its paths end. */
  states: Value[];
}

export interface Objective {
  /** How many comparisons it softens. */
  thresholds: number;
  /** `widening` multiplies every half-width, and 0 leaves the payoff as it is. */
  trace(widening: Value): Value;
}

/** Whether what a position pays, as it is traced, can jump as the path moves. */
export function canJump({ process, methods }: Plan, { contract }: Position): boolean {
  if (contract.discontinuous) return !(methods.conditional && contract.conditional);
  // A bridge does not see a crossing by a jump or a dividend at the very end.
  return contract.barrier !== undefined && (process.jumps || process.cashDividends.length > 0);
}

/** One sample under the plan's own variance reduction. Every later program is made from it. */
export function* sampleOf(plan: Plan): Work<Traced> {
  let states: Value[] = [];
  const process: Process = {
    ...plan.process,
    trace(times, noise) {
      const path = plan.process.trace(times, noise);
      states.push(...path.state(times.length - 1));
      return path;
    },
  };
  const target = targetOf({ ...plan, process });
  const sampler = yield* prepareSampler(target, plan.methods, plan.seed);
  states = [];
  const quantities = withinLimit(() => sampler.sample());
  return { target, sampler, quantities, states };
}

/**
 * A level that is tested on many dates is blurred only by what the margin moves between two of
 * them. Else each date would take its share of a path that stays near the level.
 */
function freshShares(thresholds: readonly Threshold[], times: readonly number[]): number[] {
  const stepsOf = new Map<number | undefined, number[]>();
  for (const { level, step } of thresholds.toSorted((a, b) => a.step - b.step)) {
    const steps = stepsOf.get(level) ?? [-1];
    if (steps.at(-1) !== step) steps.push(step);
    stepsOf.set(level, steps);
  }
  const end = (step: number): number => times[Math.min(step + 1, times.length - 1)];
  return thresholds.map(({ level, step, latched }) => {
    const steps = stepsOf.get(level) as number[];
    return latched ? 1 : Math.sqrt(1 - end(steps[lastAtOrBefore(steps, step) - 1]) / end(step));
  });
}

/** Engines differ in the last digits, which must not reach the program. */
function rounded(value: number): number {
  return Number.isFinite(value) ? Number(value.toPrecision(4)) : 0;
}

function slopesOf(moments: Moments): number[] {
  const { size, count } = moments;
  const products = Array.from({ length: size * size }, (_, at) =>
    moments.comoment(Math.floor(at / size), at % size),
  );
  // A control that varies only by rounding explains nothing.
  const negligible = Array.from(
    { length: size - 1 },
    (_, i) => 1e-11 * moments.comoment(i + 1) + count * (1e-12 * moments.mean(i + 1)) ** 2,
  );
  return leastSquares(products, negligible);
}

/** Learns the widths and the controls' slopes from a pilot. */
export function* objectiveOf(
  plan: Plan,
  { quantities, states }: Traced,
  paths: number,
): Work<Objective> {
  const jumps = plan.positions.some((position) => canJump(plan, position));
  const thresholds: Threshold[] = [];
  let groups: Moments[] = [];
  if (jumps || plan.controls.some((sources) => sources.length > 0)) {
    const program = compile(() => {
      const controlled = quantities.map(({ value, controls }) => [
        value,
        ...controls.map((control) => control.value),
      ]);
      if (jumps)
        softened(sum(quantities.map(({ value }) => value)), states, (found) => {
          thresholds.push(found);
          return 0;
        });
      return { groups: [...controlled, ...thresholds.map(({ margin }) => [margin])] };
    });
    const { moments } = yield* runPilot(program, 0, PILOTS.scout, PILOT_PATHS);
    groups = readMoments(program.groups, moments).map(([group]) => group);
  }
  const first = groups.length - thresholds.length;
  const slopes = groups.slice(0, first).map(slopesOf);
  const widths = freshShares(thresholds, plan.times).map((share, i) =>
    rounded(WIDTH * share * Math.sqrt(groups[first + i].variance()) * paths ** (-1 / 9)),
  );
  return {
    thresholds: thresholds.length,
    trace(widening) {
      const paid = sum(quantities.map(({ value }) => value));
      const soft =
        jumps && widening !== 0
          ? softened(paid, states, (_, i) => multiply(widening, widths[i]))
          : paid;
      const corrections = quantities.flatMap(({ controls }, i) =>
        controls.map(({ value, mean }, k) =>
          multiply(subtract(mean, value), rounded(slopes[i]?.[k] ?? 0)),
        ),
      );
      return sum([soft, ...corrections]);
    },
  };
}
