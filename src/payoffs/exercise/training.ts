// Learns an option's exercise rule on paths of its own, so that pricing it on others gives a lower
// estimate.
import type { Work } from '../../engines/work.js';
import type { Effort } from '../../estimators/effort.js';
import { withField } from '../../models/fields.js';
import { processOf } from '../../models/index.js';
import { pathOfToday } from '../../models/paths/today.js';
import type { Process } from '../../models/process.js';
import type { Context, Exercise } from '../contract.js';
import { signOf } from '../terms.js';
import { isCandidate } from './claim.js';
import { MOST_DATES } from './dates.js';
import { inductBackwards } from './induction.js';
import type { Calendar, Option } from './option.js';
import { optionClaim } from './option-claim.js';
import { review } from './review.js';
import { always, type Rule } from './rule.js';
import { pricedPaths, type TrainingSet, trainingSetOf } from './training-set.js';

/** An option's rule, with what was found out on the way to it. */
export interface Learned {
  rule: Rule;
  /** What exercise between the dates adds to the rule's value, where that is known without paths. */
  betweenDates: number;
  exercise: Omit<Exercise, 'bound'>;
}

/**
 * The fewest training paths for each state. A five-asset max-call lost 3% on 1,024 paths in all,
 * and 0.2% on 8,192.
 */
const FEWEST_PATHS = 2 ** 11;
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
// What a rule usually loses, as a share of the premium for early exercise. Rules lost 0.1% to 0.6%
// of it on six max-calls, and 1.6% on a put under Heston.
const USUAL_LOSS = 0.01;

function pathCount(option: Option, { pinned }: Context, effort: Effort, dates: number): number {
  const priced = pricedPaths(effort);
  // The exact European value leaves far less noise to average.
  const ratio = option.hedge === 'european' && dates <= CLOSE_DATES ? 16 : 4;
  const wanted = Math.min(priced, effort.maxPaths ?? priced, LARGEST_JOB) / ratio;
  const fewest = pinned ? 0 : FEWEST_PATHS * Math.min(option.width, 8);
  return Math.max(wanted, fewest);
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

export function* train(
  option: Option,
  context: Context,
  calendar: Calendar,
  anyTime: boolean,
  effort: Effort,
): Work<Learned> {
  const { process } = context;
  const { times, indices } = calendar;
  const claim = optionClaim(option, calendar, anyTime && !context.pinned);
  // With this many dates, the value varies on a finer scale than the dates can follow.
  const tooFewDates = anyTime && indices.length > MOST_DATES;
  const unreviewed = { betweenDates: 0, exercise: { endsToday: false, roughGreeks: tooFewDates } };
  if (indices.length === 1) return { ...unreviewed, rule: { claim, decisions: [always] } };

  const wanted = pathCount(option, context, effort, indices.length);
  const under = (traced: Process): TrainingSet =>
    trainingSetOf(claim, traced, times, effort.seed, wanted);
  const nearer = nearTheMoney(option, context, times[indices[indices.length - 1]]);
  const trained = yield* inductBackwards(under(nearer));

  const start = pathOfToday(process).state(0);
  const today = indices[0] === 0 ? [claim.snapshot(0, start)] : [];
  const tempted = today.some((now) => isCandidate(now) === 1);
  // The exact European value is in the floor, so no exercise can be worse than holding.
  if (!tempted && option.hedge === 'european') return { ...unreviewed, rule: trained };

  const own = under(process);
  const twice = { ...own, batch: { ...own.batch, count: 2 * own.batch.count } };
  const { rule, endsToday, closeCall, endingNext, premium } = yield* review(twice, trained, today);
  const isNear = anyTime
    ? endingNext > NEAR_BOUNDARY[0] && endingNext < NEAR_BOUNDARY[1]
    : closeCall;
  const roughGreeks = (tempted && isNear) || (tooFewDates && !endsToday);
  return {
    rule,
    betweenDates: 0,
    exercise: { endsToday, roughGreeks, likelyLoss: () => USUAL_LOSS * premium },
  };
}
