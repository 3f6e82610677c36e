// Runs quantities beside a plan's prices, so that they share its random numbers and its variance
// reduction. Those too many for one program take turns, in passes that all draw the same numbers.
import { staged } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import type { Effort } from '../../estimators/effort.js';
import { estimate, type Summary } from '../../estimators/estimate.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Quantity, Target } from '../../estimators/target.js';
import { type Noise, STREAMS } from '../../models/noise/noise.js';
import { type Plan, targetOf } from '../pricing/plan.js';
import type { Scenario } from './scenario.js';

/** Quantities that are traced together. */
export interface Rider {
  scenarios: readonly Scenario[];
  /** About how many words of code they compile to. */
  codeLength: number;
  count: number;
  trace(noise: Noise): Quantity[];
}

export interface Ride {
  /** Of the prices alone. */
  summary: Summary;
  /** For each rider. */
  statistics: Statistic[][];
}

/** About 200,000 operations. Antithetic paths, controls and dead code can make a trace five times that. */
const CODE_IN_A_PASS = 1.5e6;
/** Clear of the streams that variance reduction learns from. */
export const TRIAL_STREAM = STREAMS.pilot + 2 ** 16;

/** A scenario may need more noise than the job: at zero maturity, or at a singular correlation. */
function roomyTarget(plan: Plan, riders: readonly Rider[]): Target {
  let { times } = plan;
  let { factors } = plan.process;
  for (const { plan: moved } of riders.flatMap(({ scenarios }) => scenarios)) {
    if (moved.times.length > times.length) times = moved.times;
    factors = Math.max(factors, moved.process.factors);
  }
  return { ...targetOf(plan), times, factors };
}

function passesOf(riders: readonly Rider[]): Rider[][] {
  const passes: Rider[][] = [[]];
  let used = 0;
  for (const rider of riders) {
    if (used > 0 && used + rider.codeLength > CODE_IN_A_PASS) {
      passes.push([]);
      used = 0;
    }
    passes[passes.length - 1].push(rider);
    used += rider.codeLength;
  }
  return passes;
}

export function* ride(plan: Plan, effort: Effort, riders: readonly Rider[]): Work<Ride> {
  const target = roomyTarget(plan, riders);
  const passes = passesOf(riders);
  const summaries: Summary[] = [];
  const statistics: Statistic[][] = [];
  for (const [i, pass] of passes.entries()) {
    const trace = (noise: Noise): Quantity[] => [
      ...target.trace(noise),
      ...pass.flatMap((rider) => rider.trace(noise)),
    ];
    const work = estimate({ ...target, trace }, plan.methods, effort);
    const summary = yield* staged(work, [i / passes.length, (i + 1) / passes.length], 0);
    const left = [...summary.statistics];
    for (const { count } of pass) statistics.push(left.splice(plan.positions.length, count));
    summaries.push({ ...summary, statistics: left });
  }
  return { summary: summaries[0], statistics };
}

/** A run on paths of its own, which counts for no fraction of the job. */
export function trial(plan: Plan, paths: number, riders: readonly Rider[]): Work<Ride> {
  const { seed, confidence } = plan;
  const work = ride(plan, { seed, confidence, paths, stream: TRIAL_STREAM }, riders);
  return staged(work, [0, 0], 0);
}
