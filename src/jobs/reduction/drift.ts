// Whether a job samples by importance, and with one drift or a mixture of them.
import type { Work } from '../../engines/work.js';
import { type Sighting, scout } from '../../estimators/reduction/pilot.js';
import type { Target } from '../../estimators/target.js';
import { hasLargeVariance } from '../../models/log-variance.js';
import { sobolLine } from '../../models/noise/line.js';
import type { Contract } from '../../payoffs/contract.js';
import { present } from '../../program/graph.js';
import type { Book } from '../pricing/book.js';
import { isTerminal } from './jumps.js';
import type { Methods } from './schema.js';

// Where 5% of paths paid, a drift cut an Asian's error 9 times. Where half did, 1.8 times, and
// under Heston not at all.
const RARE_SHARE = 0.05;
// A drift brings no jumps. It raised a Merton put's error by 80% where 8% of paths paid, by 18%
// where 1% did, and broke even near 0.1%.
const RARE_SHARE_WITH_JUMPS = 0.002;
// Below this, sampling the tails took four Bates puts from a coverage of 87 to 94% to one of 94 or 95%,
// and on random Heston and Bates options cut the error by a third. Above it, it raised most errors.
const SKEWED_SHARE = 0.5;
/** An event that the scout meets five times or fewer may be far rarer than it seems. */
const RARE_EVENT = 0.01;
/** Up to this variance, a call one deviation out of the money is carried by over 7% of the paths. */
const SMALL_VARIANCE = 0.1;
/** A limit: a longer script is seldom rare as a whole, and the scout would trace it a second time. */
const MOST_SCOUTED_DRAWS = 256;

export function isScouted({ ways }: Contract, { times, factors }: Target): boolean {
  return ways !== 'many' || (times.length - 1) * factors <= MOST_SCOUTED_DRAWS;
}

/**
 * Whether an option on a sum of one lognormal price is so near the money that a scout would have
 * nothing to report. The sum's covariance with the last log price gives a floor on its deviation.
 */
export function paysOften({ process, positions }: Book): boolean {
  const [{ payoff, contract }, another] = positions;
  if (another || !contract.sum || process.assets > 1) return false;
  if (!process.lognormal || !process.forwardMoments) return false;
  const { assets, start } = process.forwardMoments();
  const [{ growth, variance }] = assets;
  const whole = present(variance(0, payoff.maturity, start));
  const { terms, strike } = contract.sum();
  let [mean, covariance] = [-strike, 0];
  for (const { time, weight } of terms) {
    const forward = weight * start[0] * growth(0, time);
    mean += forward;
    covariance += forward * present(variance(0, time, start));
  }
  return whole < SMALL_VARIANCE && mean * Math.sqrt(whole) > -Math.abs(covariance);
}

/** One drift finds one way of paying, and moves no draw within a step. */
function suitsOneDrift({ process, positions }: Book, { times, watchedSlot }: Target): boolean {
  if (positions.length > 1 || positions[0].contract.ways === 'many') return false;
  return watchedSlot === undefined && !hasLargeVariance(process, times[times.length - 1]);
}

/**
 * The methods that a job asks for, with a mixture where one drift would not do. A job that also gives
 * its paths and steps has been promised its seeded value, and gets a warning instead.
 */
export function withFittingDrift(book: Book, asked: Methods, target: Target): Methods {
  const promised = book.paths !== undefined && book.steps !== undefined;
  const kept = asked.importance !== true || promised || suitsOneDrift(book, target);
  return kept ? asked : { ...asked, importance: 'mixture' };
}

/** `target` is the book's, under the other methods chosen for it. */
export function* chooseImportance(
  book: Book & { methods: Methods },
  target: Target,
): Work<Pick<Methods, 'importance' | 'allocation'>> {
  const { process, positions, methods } = book;
  const { times, sides = [target.trace] } = target;
  if (hasLargeVariance(process, times[times.length - 1])) return { importance: 'mixture' };

  const [{ contract }, another] = positions;
  // An exercise rule has learned nothing of the paths that a drift would bring.
  if (another || contract.train) return {};
  if (!isScouted(contract, target)) return {};

  const seen: Sighting[] = [];
  for (const trace of sides) {
    const sighting = yield* scout(
      { ...target, trace },
      methods.preintegration ? sobolLine : undefined,
    );
    if (sighting) seen.push(sighting);
  }
  const rare = process.jumps && methods.jumps !== 'integrated' ? RARE_SHARE_WITH_JUMPS : RARE_SHARE;
  if (seen.some(({ paying }) => paying < rare))
    return { importance: suitsOneDrift(book, target) || 'mixture' };
  // A payoff that is nearly always the same owes its error to a rare event.
  if (seen.some(({ differing }) => differing < RARE_EVENT)) return { importance: 'mixture' };
  // Given the variance's path, a payoff at maturity mostly follows the one draw that ends that path.
  const skewed = seen.some(({ paying }) => paying < SKEWED_SHARE);
  return skewed && methods.conditional && isTerminal(contract) ? { allocation: 'tails' } : {};
}
