// `varianceReduction.jumps`. An error bar knows only the jumps that were drawn, so they are summed
// over where a payoff allows it, and otherwise, if they are rare, put into every sample.
import { unsupported } from '../../base/errors.js';
import type { Target } from '../../estimators/target.js';
import type { Path } from '../../models/paths/path.js';
import type { Contract } from '../../payoffs/contract.js';
import type { Book } from '../pricing/book.js';
import type { Methods } from './schema.js';

// Strata double the work. On Asians under Merton and Bates they cut the variance 6 and 2 times where
// this many jumps were expected, and 1.4 times at 0.3.
const RARE_JUMPS = 0.1;
/** A limit on the size of a program: the Black prices that one sample of a book may sum. */
const MOST_TERMS = 8192;

/** Whether its conditional form needs nothing but the law of the spot at maturity. */
export function isTerminal({ conditional, watch, dates }: Contract): boolean {
  return conditional !== undefined && watch === undefined && dates.length === 0;
}

export function checkJumps({ process, positions }: Book, { jumps, conditional }: Methods): void {
  if (!jumps) return;
  const field = 'varianceReduction.jumps';
  if (!process.jumps) throw unsupported(field, 'is for a model with jumps: leave it out');
  if (jumps === 'stratified') return;
  if (conditional && positions.some(({ contract }) => isTerminal(contract))) return;
  throw unsupported(
    field,
    '"integrated" needs `conditional: true`, and a european or digital payoff: use "stratified"',
  );
}

/** The path as a contract and its controls are to see it. */
export function pathFor(
  { process, methods }: Pick<Book, 'process'> & { methods: Methods },
  contract: Contract,
  path: Path,
): Path {
  const integrated = methods.jumps === 'integrated' && methods.conditional && isTerminal(contract);
  return (integrated && process.arrivals?.apart(path)) || path;
}

/** In a book the strata end at the last maturity by which a jump is still rare, or at the first. */
export function rareJumpsOf({ process, positions }: Book): Target['rareJumps'] {
  if (!process.arrivals) return undefined;
  const { intensity } = process.arrivals;
  const maturities = positions.map(({ payoff }) => payoff.maturity).filter((time) => time > 0);
  if (maturities.length === 0) return undefined;
  const rare = maturities.filter((maturity) => intensity * maturity <= RARE_JUMPS);
  return { intensity, until: Math.max(Math.min(...maturities), ...rare) };
}

/** What `'auto'` chooses. */
export function chooseJumps(book: Book, conditional: boolean): Pick<Methods, 'jumps'> {
  const { arrivals } = book.process;
  if (!arrivals) return {};
  const terminal = book.positions.filter(({ contract }) => isTerminal(contract));
  const terms = terminal.reduce((sum, { payoff }) => sum + arrivals.outcomes(payoff.maturity), 0);
  const integrable = conditional && terms > 0 && terms <= MOST_TERMS;
  const sampled = book.positions.filter(({ contract }) => !(integrable && isTerminal(contract)));
  const isRare = (time: number): boolean => time > 0 && arrivals.intensity * time <= RARE_JUMPS;
  if (sampled.some(({ payoff }) => isRare(payoff.maturity))) return { jumps: 'stratified' };
  return integrable ? { jumps: 'integrated' } : {};
}
