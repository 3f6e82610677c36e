// Learns an exercise rule on paths of its own, so that pricing it on others gives a lower estimate.
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, type Effort, hasTolerance } from '../../estimators/effort.js';
import { withField } from '../../models/fields.js';
import { processOf } from '../../models/index.js';
import { pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import { sobolNoise } from '../../models/noise/quasi-random.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import { add, subtract } from '../../program/arithmetic.js';
import type { Context } from '../contract.js';
import { signOf } from '../terms.js';
import { MOST_DATES } from './dates.js';
import { inductBackwards } from './induction.js';
import { type Calendar, type Option, snapshotOf } from './option.js';
import { always, type Decision, follow, isCandidate, type Learned, never } from './rule.js';
import { affordablePaths, run, type TrainingSet } from './training-set.js';

/** For each state. A five-asset max-call lost 3% on 1,024 paths in all, and 0.2% on 8,192. */
const FEWEST_PATHS = 2 ** 11;
/** The floor for a job whose seeded price is pinned, and where memory allows no more. */
const BARE_PATHS = 2 ** 10;
// Larger jobs train no longer: from 2^15 training paths to 2^17, three prices moved under 0.04%.
const LARGEST_JOB = 2 ** 19;
// More dates need more training: a quarter as much cost a put 0.016% at 64 dates, 0.026% at 512.
const CLOSE_DATES = 128;
// Training starts within this many deviations of the money. A put 3 deviations out was worth the
// same from 0, 0.7% less from 2, and 3% less from its own spot.
const FURTHEST = 0.5;
/**
 * Today's spot is near the boundary if the share of paths that exercise on the next date lies between
 * these two, which is within about two deviations of one date's move.
 */
const NEAR_BOUNDARY = [0.02, 0.98];

/** A power of two, as Sobol points want. */
function pathCount(option: Option, { pinned }: Context, effort: Effort, dates: number): number {
  const priced = effort.paths ?? (hasTolerance(effort) ? 2 : 1) * DEFAULT_PATHS;
  // The exact European value leaves far less noise to average.
  const ratio = option.hedge === 'european' && dates <= CLOSE_DATES ? 16 : 4;
  const wanted = Math.min(priced, effort.maxPaths ?? priced, LARGEST_JOB) / ratio;
  const fewest = pinned ? 0 : FEWEST_PATHS * Math.min(option.width, 8);
  const count = Math.min(Math.max(wanted, fewest), affordablePaths(option, dates));
  return 2 ** Math.floor(Math.log2(Math.max(BARE_PATHS, count)));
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
  { rule, betweenDates, exercise }: Learned,
  start: Path,
  anyTime: boolean,
): Work<Learned> {
  const now = snapshotOf(option, calendar, 0, start.state(0));
  const today = calendar.indices[0] === 0 && isCandidate(now) === 1;
  // The exact European value is in the floor, so no exercise can be worse than holding.
  if (!today && option.hedge === 'european') return { rule, betweenDates, exercise };

  const holding = { ...rule, decisions: rule.decisions.map(() => never).with(-1, always) };
  const fresh = { ...batch, stream: STREAMS.training + 1, count: 2 * batch.count };
  const [[ruled, held, atOnce]] = yield* run(fresh, () => {
    const path = trace();
    const earnings = [rule, holding]
      .map((rival) => follow(rival, option, path))
      .map(({ paid, gain, missed }) => subtract(add(paid, betweenDates ? missed : 0), gain));
    const next = calendar.indices[1];
    const exercised = rule.decisions[1](snapshotOf(option, calendar, next, path.state(next)));
    return { groups: [...earnings, exercised].map((value) => [value]) };
  });
  const [best, earned] = held.mean() > ruled.mean() ? [holding, held] : [rule, ruled];
  const halfWidth = 2 * Math.sqrt(earned.variance() / earned.count);
  const lead = earned.mean() - (now.paid as number);
  const endsToday = today && lead <= halfWidth;
  const isNear = anyTime
    ? atOnce.mean() > NEAR_BOUNDARY[0] && atOnce.mean() < NEAR_BOUNDARY[1]
    : Math.abs(lead) < 2 * halfWidth;
  return {
    rule: endsToday ? { ...best, decisions: best.decisions.with(0, always) } : best,
    betweenDates,
    exercise: {
      endsToday,
      roughGreeks: (today && isNear) || (exercise.roughGreeks && !endsToday),
      premium: endsToday ? 0 : earned.mean() - held.mean(),
    },
  };
}

export function* train(
  option: Option,
  context: Context,
  calendar: Calendar,
  anyTime: boolean,
  effort: Effort,
): Work<Learned> {
  const { process } = context;
  const { factors } = process;
  const { times, indices } = calendar;
  const learned = (decisions: readonly Decision[]): Learned => ({
    rule: { option, calendar, decisions },
    betweenDates: anyTime && !context.pinned ? 'by-path' : 0,
    // The value then lives on a scale that is finer than the dates.
    exercise: { endsToday: false, roughGreeks: anyTime && indices.length > MOST_DATES },
  });
  if (indices.length === 1) return learned([always]);

  const count = pathCount(option, context, effort, indices.length);
  const own = times.slice(0, indices[indices.length - 1] + 1);
  const trainingSetUnder = (traced: Process): TrainingSet => ({
    option,
    calendar,
    trace: () => traced.trace(own, sobolNoise({ times: own, factors })),
    batch: { seed: effort.seed, stream: STREAMS.training, replicates: 1, first: 0, count },
  });
  const nearer = nearTheMoney(option, context, own[own.length - 1]);
  const decisions = yield* inductBackwards(trainingSetUnder(nearer));
  const start = process.trace([0], pseudoRandom(factors));
  return yield* review(trainingSetUnder(process), learned(decisions), start, anyTime);
}
