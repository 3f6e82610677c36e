// Learns an exercise rule on paths of its own, so that pricing it on others gives a lower estimate.
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, type Effort, hasTolerance } from '../../estimators/effort.js';
import { withField } from '../../models/fields.js';
import { processOf } from '../../models/index.js';
import { pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import { sobolNoise } from '../../models/noise/quasi-random.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import { subtract } from '../../program/arithmetic.js';
import type { Context } from '../contract.js';
import { signOf } from '../terms.js';
import { inductBackwards } from './induction.js';
import { type Option, snapshotOf } from './option.js';
import { always, follow, isCandidate, never, type Rule } from './rule.js';
import { affordablePaths, run, type TrainingSet } from './training-set.js';

/** Trained on this many, a put lost 0.02% under Black-Scholes and 0.6% under Heston. */
const FEWEST_PATHS = 2 ** 10;
// Larger jobs train no longer: from 2^15 training paths to 2^17, three prices moved under 0.04%.
const LARGEST_JOB = 2 ** 19;
// More dates need more training: a quarter as much cost a put 0.016% at 64 dates, 0.026% at 512.
const CLOSE_DATES = 128;
// Training starts within this many deviations of the money. A put 3 deviations out was worth the
// same from 0, 0.7% less from 2, and 3% less from its own spot.
const FURTHEST = 0.5;

/** A power of two, as Sobol points want. */
function pathCount(option: Option, effort: Effort, dates: number): number {
  const priced = effort.paths ?? (hasTolerance(effort) ? 2 : 1) * DEFAULT_PATHS;
  // The exact European value leaves far less noise to average.
  const ratio = option.hedge === 'european' && dates <= CLOSE_DATES ? 16 : 4;
  const wanted = Math.min(priced, effort.maxPaths ?? priced, LARGEST_JOB) / ratio;
  const affordable = affordablePaths(option, dates);
  return 2 ** Math.floor(Math.log2(Math.max(FEWEST_PATHS, Math.min(wanted, affordable))));
}

/**
 * The best rule does not depend on today's spot. So an option far out of the money is trained from
 * a nearer one, whose paths do reach the states where there is something to decide.
 */
function nearTheMoney(option: Option, { model, process }: Context, expiry: number): Process {
  const { type, strike, forwardMoments, weights } = option;
  if (!forwardMoments || strike <= 0 || weights.some((weight) => weight <= 0)) return process;
  const { assets, start } = forwardMoments;
  const sign = signOf(type);
  const forwards = start.map((spot, i) => spot * (assets[i]?.growth(0, expiry) ?? 1));
  const outside = (state: readonly number[]): number =>
    sign * Math.log(strike / (option.level(state) as number));
  const deviation = Math.sqrt(assets[0].variance(0, expiry, start) as number);
  const excess = Math.min(outside(start), outside(forwards)) - FURTHEST * deviation;
  if (!(excess > 0 && deviation > 0)) return process;

  const moved = process
    .parameters()
    .starts.reduce(
      (given, keys) => withField(given, keys, (spot) => spot * Math.exp(sign * excess)),
      model,
    );
  return processOf(moved, process.scheme);
}

/**
 * Tries the rule on fresh paths against its two simplest rivals, holding to the end and exercising
 * today. A close call goes to today, so that the price is never below what exercise pays now.
 */
function* review(
  { option, calendar, batch, trace }: TrainingSet,
  rule: Rule,
  start: Path,
): Work<Rule> {
  const now = snapshotOf(option, calendar, 0, start.state(0));
  const today = calendar.indices[0] === 0 && isCandidate(now) === 1;
  // The exact European value is in the floor, so no exercise can be worse than holding.
  if (!today && option.hedge === 'european') return rule;

  const holding = { ...rule, decisions: rule.decisions.map(() => never).with(-1, always) };
  const fresh = { ...batch, stream: STREAMS.training + 1, count: 2 * batch.count };
  const [[ruled, held]] = yield* run(fresh, () => {
    const path = trace();
    const earnings = [rule, holding].map((rival) => follow(rival, option, path));
    return { groups: earnings.map(({ paid, gain }) => [subtract(paid, gain)]) };
  });
  const [best, earned] = held.mean() > ruled.mean() ? [holding, held] : [rule, ruled];
  const halfWidth = 2 * Math.sqrt(earned.variance() / earned.count);
  return today && (now.paid as number) >= earned.mean() - halfWidth
    ? { ...best, decisions: best.decisions.with(0, always) }
    : best;
}

/** `indices` are the places of the exercise dates in the grid of `times`. */
export function* train(
  option: Option,
  context: Context,
  times: readonly number[],
  indices: readonly number[],
  effort: Effort,
): Work<Rule> {
  const { process } = context;
  const { factors } = process;
  const start = process.trace([0], pseudoRandom(factors));
  const calendar = { times, indices, discount: start.discount };
  if (indices.length === 1) return { option, calendar, decisions: [always] };

  const count = pathCount(option, effort, indices.length);
  const own = times.slice(0, indices[indices.length - 1] + 1);
  const trainingSetUnder = (traced: Process): TrainingSet => ({
    option,
    calendar,
    trace: () => traced.trace(own, sobolNoise({ times: own, factors })),
    batch: { seed: effort.seed, stream: STREAMS.training, replicates: 1, first: 0, count },
  });
  const nearer = nearTheMoney(option, context, own[own.length - 1]);
  const decisions = yield* inductBackwards(trainingSetUnder(nearer));
  return yield* review(trainingSetUnder(process), { option, calendar, decisions }, start);
}
