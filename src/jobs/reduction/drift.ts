// Whether a job samples by importance, and with one drift or a mixture of them.
import type { Work } from '../../engines/work.js';
import { type Sighting, scout } from '../../estimators/reduction/pilot.js';
import type { Target } from '../../estimators/target.js';
import { hasLargeVariance } from '../../models/log-variance.js';
import type { Book } from '../pricing/book.js';
import type { Methods } from './schema.js';

// Where 5% of paths paid, a drift cut an Asian's error 9 times. Where half did, 1.8 times, and
// under Heston not at all.
const RARE_SHARE = 0.05;
// A drift brings no jumps. It raised a Merton put's error by 80% where 8% of paths paid, by 18%
// where 1% did, and broke even near 0.1%.
const RARE_SHARE_WITH_JUMPS = 0.002;
/** An event that the scout meets five times or fewer may be far rarer than it seems. */
const RARE_EVENT = 0.01;
/** A limit: a longer script is seldom rare as a whole, and the scout would trace it a second time. */
const MOST_SCOUTED_DRAWS = 256;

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
): Work<Methods['importance']> {
  const { process, positions, methods } = book;
  const { times, factors, sides = [target.trace] } = target;
  if (hasLargeVariance(process, times[times.length - 1])) return 'mixture';

  const [{ contract }, another] = positions;
  // An exercise rule has learned nothing of the paths that a drift would bring.
  if (another || contract.train) return undefined;
  if (contract.ways === 'many' && (times.length - 1) * factors > MOST_SCOUTED_DRAWS)
    return undefined;

  const seen: Sighting[] = [];
  for (const trace of sides) {
    const sighting = yield* scout({ ...target, trace });
    if (sighting) seen.push(sighting);
  }
  const rare = process.jumps && methods.jumps !== 'integrated' ? RARE_SHARE_WITH_JUMPS : RARE_SHARE;
  if (seen.some(({ paying }) => paying < rare)) return suitsOneDrift(book, target) || 'mixture';
  // A payoff that is nearly always the same owes its error to a rare event.
  return seen.some(({ differing }) => differing < RARE_EVENT) ? 'mixture' : undefined;
}
