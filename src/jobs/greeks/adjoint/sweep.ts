// Runs an adjoint program. Each replicate gives one estimate of every risk, and their spread gives
// the standard errors. A softened payoff has a bias like h², so doubling every half-width moves a
// risk by three times its bias. That is measured on fewer paths, and counts as error.

import { PathwiseError } from '../../../base/errors.js';
import { TILE_SIZE } from '../../../engines/engine.js';
import { mergeMoments, readMoments, recordLength } from '../../../engines/moments.js';
import type { Work } from '../../../engines/work.js';
import { type Effort, firstShape } from '../../../estimators/effort.js';
import { acrossReplicates, type Statistic, statisticOf } from '../../../estimators/statistic.js';
import { type Adjoint, adjointOf } from '../../../program/adjoint.js';
import { subtract } from '../../../program/arithmetic.js';
import type { Program } from '../../../program/compile.js';
import { input, load } from '../../../program/graph.js';
import { type Bound, compileTemplate } from '../../../program/template.js';
import { type RiskInputs, riskReader } from './inputs.js';
import { objectiveOf, sampleOf } from './objective.js';

/** The share of the paths on which the bias is measured. */
const BIAS_SHARE = 1 / 8;
/** Replicates that carry a risk alike, below which its error bar is itself mostly error. */
const FEW_REPLICATES = 12;
/** Softening that moves the price by this share of its deviation has met a mass on a threshold. */
const MOST_SHIFT = 0.02;

/** (Σ|x|)²/Σx², which is the number of replicates that count if those count alike. */
function effectiveCount(values: readonly number[]): number {
  let [sizes, squares] = [0, 0];
  for (const value of values) [sizes, squares] = [sizes + Math.abs(value), squares + value * value];
  return squares > 0 ? (sizes * sizes) / squares : 0;
}

/** A level that paths lie exactly on would be counted as half passed, however narrow the width. */
function checkShift([hard, shift]: readonly Statistic[], samples: number): void {
  if (Math.abs(shift.value) <= MOST_SHIFT * hard.stdError * Math.sqrt(samples) + 4 * shift.stdError)
    return;
  throw new PathwiseError('UNSUPPORTED', 'many paths lie exactly on a level that it tests');
}

/** Whether so few replicates carry a risk that its error bar is itself mostly error. */
export function isRare(estimates: readonly number[]): boolean {
  return effectiveCount(estimates) < Math.min(FEW_REPLICATES, estimates.length / 2);
}

/** `shifts` are what doubling the widths did to each replicate's estimate. There may be none. */
export function biasOf(shifts: readonly number[]): number {
  if (shifts.length === 0) return 0;
  const { value, stdError } = acrossReplicates(shifts);
  // The square of an estimate exceeds that of its truth by its variance, on average.
  return Math.sqrt(Math.max(0, value ** 2 - stdError ** 2)) / 3;
}

export type Risk = Statistic & { shifts?: readonly number[] };

/** One for each request. It is not finite where the path has no finite slope. */
export function* sweep(inputs: RiskInputs, effort: Effort & { paths: number }): Work<Risk[]> {
  const { plan, values } = inputs.live;
  const sample = yield* sampleOf(plan);
  const objective = yield* objectiveOf(plan, sample, effort.paths);
  const isSoft = objective.thresholds > 0;
  let gradientOf: Adjoint['gradient'];
  // The widening is one more input, so that one program serves both widths.
  const template = compileTemplate(() => {
    const soft = objective.trace(input(values.length, 1));
    const { means, gradient } = adjointOf(soft, values.length);
    const hard = objective.trace(0);
    gradientOf = gradient;
    return { groups: isSoft ? [[hard], [subtract(soft, hard)]] : [], means };
  });
  const widenedBy = (widening: number): Program =>
    (template.bind([...values, widening]) as Bound).program;
  const program = widenedBy(1);
  const { replicates, stream, first, stride } = firstShape(effort, sample.design, program.cost);
  const batch = { seed: effort.seed, stream, replicates, first: 0, count: first / stride };

  const readRisks = riskReader(inputs);
  const length = recordLength(program.groups);
  const bare = Math.max(0, -(program.groups.at(-1) ?? 0));
  /** As [request][replicate]. */
  const risksIn = (moments: Float64Array): number[][] => {
    const byReplicate = Array.from({ length: moments.length / length }, (_, r) =>
      readRisks(gradientOf(moments.subarray((r + 1) * length - bare, (r + 1) * length))),
    );
    return inputs.parts.map((_, i) => byReplicate.map((risks) => risks[i]));
  };

  // The first samples are run at both widths, and then count towards the estimate.
  const few = isSoft
    ? Math.min(batch.count, TILE_SIZE * Math.ceil((batch.count * BIAS_SHARE) / TILE_SIZE))
    : batch.count;
  let { moments } = yield { program, batch: { ...batch, count: few } };
  let shifts: number[][] = [];
  if (isSoft) {
    const checks = readMoments(program.groups, moments).map((group) =>
      statisticOf(group, { value: load(0), controls: [] }, true),
    );
    checkShift(checks, few * replicates);
    const wide = risksIn(
      (yield { program: widenedBy(2), batch: { ...batch, count: few } }).moments,
    );
    shifts = risksIn(moments).map((narrow, i) => narrow.map((risk, r) => wide[i][r] - risk));
  }
  if (few < batch.count) {
    const rest = yield { program, batch: { ...batch, first: few, count: batch.count - few } };
    moments = mergeMoments(program.groups, moments, rest.moments);
  }

  // NaN in every mean shows which risks depend on the paths at all.
  const felt = risksIn(new Float64Array(length).fill(Number.NaN));
  return risksIn(moments).map((estimates, i) => {
    const { value, stdError, degrees } = acrossReplicates(estimates);
    const error = Math.hypot(stdError, biasOf(shifts[i] ?? []));
    return {
      value,
      stdError: error,
      degrees,
      replicates: estimates,
      shifts: shifts[i],
      fewHits: isRare(estimates) && Number.isNaN(felt[i][0]),
    };
  });
}
