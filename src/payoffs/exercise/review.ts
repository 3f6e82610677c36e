// Tries a rule on fresh paths against its two simplest rivals: never using it, and ending today.
import type { Work } from '../../engines/work.js';
import { STREAMS } from '../../models/noise/noise.js';
import { add, subtract } from '../../program/arithmetic.js';
import { isCandidate, type Snapshot } from './claim.js';
import { always, follow, never, type Rule } from './rule.js';
import { run, type TrainingSet } from './training-set.js';

export interface Review {
  /** With its decisions for today. */
  rule: Rule;
  endsToday: boolean;
  /** Whether the paths could hardly tell if it should end today. */
  closeCall: boolean;
  /** The share of paths that end on the first date after today. */
  endingNext: number;
  /** What the rule gains over never being used. */
  premium: number;
}

/**
 * `today` has the snapshots of the dates that fall on it. A close call goes to ending, so that the
 * price is never worse for a party than what it could have now. Where both parties have rights, to
 * use none is no rival.
 */
export function* review(
  { claim, batch, trace }: TrainingSet,
  rule: Rule,
  today: readonly Snapshot[],
): Work<Review> {
  const holding = { claim, decisions: rule.decisions.map(() => never).with(-1, always) };
  const fresh = { ...batch, stream: STREAMS.training + 1 };
  const [[ruled, held, next]] = yield* run(fresh, () => {
    const path = trace();
    const earnings = [rule, holding]
      .map((rival) => follow(rival, claim, path))
      .map(({ paid, gain, missed }) => subtract(add(paid, missed), gain));
    const date = Math.min(today.length, claim.indices.length - 1);
    const ended = rule.decisions[date](claim.snapshot(date, claim.statesOn(path)(date)));
    return { groups: [...earnings, ended].map((value) => [value]) };
  });
  const isWorse = (claim.side ?? 0) * (ruled.mean() - held.mean()) < 0;
  const [best, earned] = isWorse ? [holding, held] : [rule, ruled];
  const halfWidth = 2 * Math.sqrt(earned.variance() / earned.count);

  const decisions = [...best.decisions];
  let [value, endsToday, closeCall] = [earned.mean(), false, false];
  for (const [date, now] of [...today.entries()].reverse()) {
    if (isCandidate(now) !== 1) continue;
    const ending = add(now.paid, now.owed) as number;
    const lead = now.side * (value - ending);
    closeCall ||= Math.abs(lead) < 2 * halfWidth;
    if (lead <= halfWidth) [decisions[date], value, endsToday] = [always, ending, true];
  }
  const premium = endsToday ? 0 : Math.abs(earned.mean() - held.mean());
  return { rule: { ...best, decisions }, endsToday, closeCall, endingNext: next.mean(), premium };
}
