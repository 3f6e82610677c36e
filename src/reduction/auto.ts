// What `'auto'` chooses. docs/variance-reduction.md has the reasons. Importance sampling is added
// later, once a scouting run has shown that few paths pay.
import { DEFAULT_PATHS, hasTolerance } from '../estimators/effort.js';
import type { Book, Position } from '../pricing/book.js';
import { type ControlChoice, controlSource } from './controls.js';
import type { Methods } from './schema.js';

/** With fewer, replicates are too short to gain what they cost. */
const FEWEST_SOBOL_PATHS = 2048;

export function isSmall(book: Book): boolean {
  const paths = book.paths ?? (hasTolerance(book) ? Number.POSITIVE_INFINITY : DEFAULT_PATHS);
  return Math.min(paths, book.maxPaths ?? paths) < FEWEST_SOBOL_PATHS;
}

/** A single drift suits a payoff that pays in one direction only. */
export function suitsDrift({ positions }: Book): boolean {
  const [{ payoff, contract }] = positions;
  const manySided = 'events' in payoff || ('of' in payoff && payoff.of !== 'sum');
  return positions.length === 1 && !manySided && !contract.train;
}

function isWorthConditioning({ process, steps }: Book, { payoff, contract }: Position): boolean {
  if (!process.conditional || !contract.conditional) return false;
  if ('barrier' in payoff) return false;
  // Over a single step of a single factor, nothing would be left to simulate.
  return process.factors > 1 || (contract.discontinuous === true && steps !== 1);
}

function candidates({ process }: Book, { payoff, contract }: Position): ControlChoice[] {
  if (contract.controls?.european) return ['european'];
  if (contract.controls?.underlying) return ['underlying'];
  const exact = process.isExact([]);
  if (payoff.kind === 'asian' && payoff.average === 'arithmetic' && exact)
    return ['geometric-asian'];
  if (process.factors > 1) return exact ? ['underlying'] : ['underlying', 'black-scholes'];
  return [];
}

export function chooseMethods(book: Book): Methods {
  if (isSmall(book)) return {};
  const { model, process, positions } = book;
  const worth = positions.map((position) => isWorthConditioning(book, position));
  const conditional = worth.includes(true);

  const controls = new Set<ControlChoice>();
  for (const position of positions) {
    const subject = { ...position, model, process, conditional };
    for (const choice of candidates(book, position)) {
      if (controls.has(choice)) continue;
      if (typeof controlSource(choice, subject, '') !== 'string') controls.add(choice);
    }
  }
  return {
    sampling: 'sobol',
    ...(controls.size > 0 && { controls: [...controls] }),
    ...(conditional && { conditional }),
  };
}
