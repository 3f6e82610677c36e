// Runs an adjoint program. Each replicate gives one estimate of every risk, and their spread gives
// the standard errors. The bias of softening is measured by running the first samples again with
// wider steps, and counts as error.
import { PathwiseError } from '../../../base/errors.js';
import { TILE_SIZE } from '../../../engines/engine.js';
import { readMoments } from '../../../engines/moments.js';
import type { Progress } from '../../../engines/run.js';
import type { Work } from '../../../engines/work.js';
import type { Effort } from '../../../estimators/effort.js';
import type { Summary } from '../../../estimators/estimate.js';
import { prepareSampler, type Sampler } from '../../../estimators/reduction/sampler.js';
import { Sample } from '../../../estimators/sample.js';
import { acrossReplicates, type Statistic, statisticOf } from '../../../estimators/statistic.js';
import { load } from '../../../program/graph.js';
import type { Plan } from '../../pricing/plan.js';
import type { RiskInputs } from './inputs.js';
import { type Subject, subjectOf } from './objective.js';
import { adjointProgram } from './program.js';

/** The share of the paths on which the bias is measured. */
const BIAS_SHARE = 1 / 8;
const WIDENING = 1.5;
/**
 * Half-widths 1.5 times as wide move a risk by 4.1 times a bias like h⁴, and by 1.25 times one like h², as that of a
 * count of days is. This lies between the two.
 */
const MOVE_PER_BIAS = 2.5;
/** Replicates that carry a risk alike, below which its error bar is itself mostly error. */
const FEW_REPLICATES = 12;
/** Softening that moves the price by this share of its deviation has met a mass on a threshold. */
const MOST_SHIFT = 0.02;

/** `shifts` are what wider steps did to each replicate's estimate, if any step was softened. */
export type Risk = Statistic & { shifts?: readonly number[] };

export interface Sweep {
  /** One for each request. It is not finite where the path has no finite slope. */
  risks: Risk[];
  /** The prices from the same run, unless `price` would have drawn its samples otherwise. */
  summary?: Summary;
}

/** (Σ|x|)²/Σx², which is the number of replicates that count if those count alike. */
function effectiveCount(values: readonly number[]): number {
  let [sizes, squares] = [0, 0];
  for (const value of values) [sizes, squares] = [sizes + Math.abs(value), squares + value * value];
  return squares > 0 ? (sizes * sizes) / squares : 0;
}

/**
 * A level that paths lie exactly on would be counted as half passed, however narrow the width. The
 * last two groups are the objective as it is, and what softening adds to it.
 */
function checkShift({ program, moments, paths }: Sample): void {
  const [hard, shift] = readMoments(program.groups, moments)
    .slice(-2)
    .map((group) => statisticOf(group, { value: load(0), controls: [] }, true));
  const allowed = MOST_SHIFT * hard.stdError * Math.sqrt(paths) + 4 * shift.stdError;
  if (Math.abs(shift.value) <= allowed) return;
  throw new PathwiseError('UNSUPPORTED', 'many paths lie exactly on a level that it tests');
}

/** Whether so few replicates carry a risk that its error bar is itself mostly error. */
export function isRare(estimates: readonly number[]): boolean {
  return effectiveCount(estimates) < Math.min(FEW_REPLICATES, estimates.length / 2);
}

export function biasOf(shifts: readonly number[]): number {
  if (shifts.length === 0) return 0;
  const { value, stdError } = acrossReplicates(shifts);
  // The square of an estimate exceeds that of its truth by its variance, on average.
  return Math.sqrt(Math.max(0, value ** 2 - stdError ** 2)) / MOVE_PER_BIAS;
}

/** The plan's own variance reduction. Bare means have no errors of their own, so it has replicates. */
export function* replicatedSampler({ target }: Subject, plan: Plan): Work<Sampler> {
  const sampler = yield* prepareSampler(target, plan.methods, plan.seed);
  return { ...sampler, design: () => sampler.design(true) };
}

/** `givePrices` says that no other run is needed for the prices, if this one can give them. */
export function* sweep(
  inputs: RiskInputs,
  effort: Effort & { paths: number },
  givePrices: boolean,
): Work<Sweep> {
  const { plan } = inputs.live;
  const subject = subjectOf(plan);
  const sampler = yield* replicatedSampler(subject, plan);
  const built = yield* adjointProgram(inputs, subject, sampler, effort.paths);
  const { quantities, widened, risksIn } = built;
  const sample = new Sample(subject.target, sampler, effort, built);
  const { replicates, stream, stride, first: paths } = sample.shape;

  let shifts: number[][] = [];
  if (widened) {
    const count = Math.min(
      paths / stride,
      TILE_SIZE * Math.ceil((paths * BIAS_SHARE) / stride / TILE_SIZE),
    );
    yield* sample.extend(count * stride);
    checkShift(sample);
    const batch = { seed: effort.seed, stream, replicates, first: 0, count };
    const wide = (yield { program: widened(WIDENING), batch }).moments;
    shifts = risksIn(wide.map((mean, i) => mean - sample.moments[i]));
  }
  // A run that does not give the prices is followed by one that does, and so claims no progress.
  const controlled = quantities.some(({ controls }) => controls.length > 0);
  const givesPrices = givePrices && (controlled || !sample.shape.independent);
  const report = (): Progress => {
    const { value, stdError } = sample.statistics[sample.statistics.length - 1];
    return {
      paths: givesPrices ? sample.paths : 0,
      fraction: givesPrices ? sample.paths / paths : 0,
      value,
      stdError,
    };
  };
  if (sample.paths < paths) yield* sample.extend(paths, report);

  // NaN in every mean shows which risks depend on the paths at all.
  const felt = risksIn(new Float64Array(sample.moments.length / replicates).fill(Number.NaN));
  const risks = risksIn(sample.moments).map((estimates, i): Risk => {
    const { value, stdError, degrees } = acrossReplicates(estimates);
    const fewHits = isRare(estimates) && Number.isNaN(felt[i][0]);
    return {
      value,
      stdError: Math.hypot(stdError, biasOf(shifts[i] ?? [])),
      shifts: shifts[i],
      degrees,
      replicates: estimates,
      fewHits,
    };
  });
  return {
    risks,
    summary: givesPrices ? { statistics: sample.statistics, paths, warnings: [] } : undefined,
  };
}
