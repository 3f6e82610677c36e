// What `'auto'` chooses. The choice depends on the job, and never on its seed.
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, hasTolerance } from '../../estimators/effort.js';
import { payingShare } from '../../estimators/reduction/pilot.js';
import type { Target } from '../../estimators/target.js';
import { closedForm } from '../../formulas/closed-form.js';
import type { Book, Position } from '../pricing/book.js';
import { type ControlChoice, controlSource, type Subject } from './controls.js';
import { chooseJumps } from './jumps.js';
import type { Methods } from './schema.js';

// Sobol points cost 5 to 6 times plain paths here, and cut three variances 6 to 110 times. At 1,024
// paths a Heston call cost 11 times as much, for a quarter of the variance.
const FEWEST_SOBOL_PATHS = 2048;
// The search for a drift doubled the time of a call of 4,096 paths, and here added 60%, for a tenth
// of the error.
const FEWEST_DRIFT_PATHS = 2 ** 15;
// Each is traced apart, so this limits the size of the program. A book of 32 barriers took 1.3
// times as long for a quarter of the error, and one of 128 took 1.8 times.
const MOST_STEERED_PATHS = 32;
// Where 5% of paths paid, a drift cut an Asian's error 9 times. Where half did, 1.8 times, and
// under Heston not at all.
const RARE_SHARE = 0.05;
// A drift brings no jumps. It raised a Merton put's error by 80% where 8% of paths paid, by 18%
// where 1% did, and broke even near 0.1%.
const RARE_SHARE_WITH_JUMPS = 0.002;

function expectedPaths(book: Book): number {
  const paths = book.paths ?? (hasTolerance(book) ? Number.POSITIVE_INFINITY : DEFAULT_PATHS);
  return Math.min(paths, book.maxPaths ?? paths);
}

/** `target` is the book's, under the other methods chosen for it. */
export function* wantsDrift(book: Book & { methods: Methods }, target: Target): Work<boolean> {
  const [{ contract }, another] = book.positions;
  // One drift suits one payoff that pays in one direction.
  if (another || contract.ways === 'many' || book.process.regularity.rejects) return false;
  if (expectedPaths(book) < FEWEST_SOBOL_PATHS) return false;
  const shares: number[] = [];
  for (const trace of target.sides ?? [target.trace]) {
    const found = yield* payingShare({ ...target, trace });
    if (found !== undefined) shares.push(found);
  }
  if (shares.length === 0) return false;
  const share = Math.min(...shares);
  if (book.process.jumps && book.methods.jumps !== 'integrated')
    return share < RARE_SHARE_WITH_JUMPS;
  // Weighted, a call vanishes at both ends of its one dimension, where Sobol points err most.
  const isPlainCall =
    contract.proxy.identical && contract.proxy.type === 'call' && target.factors === 1;
  const tames =
    isPlainCall && target.times.length === 2 && expectedPaths(book) >= FEWEST_DRIFT_PATHS;
  return tames || share < RARE_SHARE;
}

function isWorthConditioning({ process }: Book, { contract }: Position): boolean {
  if (!contract.conditional || contract.watch) return false;
  return contract.discontinuous === true || process.factors > 1 || !!process.arrivals;
}

/** Conditioning traces the path again for each discrete barrier and, with one factor, each maturity. */
function steeredPaths({ process, positions }: Book): number {
  const steered = positions
    .filter(({ contract }) => contract.conditional && !contract.watch)
    .map(({ payoff, contract }) =>
      contract.barrier === undefined ? process.factors > 1 || payoff.maturity : payoff,
    );
  return new Set(steered).size;
}

/** With one factor, a payoff that is decided in the first step would become its closed form. */
function leavesNoise({ process, steps, positions }: Book): boolean {
  if (process.factors > 1 || steps === undefined) return true;
  const firstStep = Math.max(...positions.map(({ payoff }) => payoff.maturity)) / steps;
  return positions.every(
    ({ payoff, contract }) => (contract.dates.at(-1) ?? payoff.maturity) > 1.001 * firstStep,
  );
}

function candidates(subject: Subject): ControlChoice[] {
  const { process, payoff, contract, model } = subject;
  if (contract.controls?.european) return ['european'];
  if (contract.controls?.underlying) return ['underlying'];
  // A geometric average that is its own proxy would be replaced by its closed form.
  const averaged = contract.geometricProxy && closedForm(model, payoff) === undefined;
  if (averaged && typeof controlSource('geometric-asian', subject, '') !== 'string')
    return ['geometric-asian'];
  const unbounded = contract.unboundedAt !== undefined;
  // A control of infinite variance would give a bounded payoff one too.
  if (!unbounded && process.explodes(payoff.maturity)) return [];
  const tail = unbounded && contract.watch === 'extreme';
  return tail || process.factors > 1 || process.jumps ? ['underlying'] : [];
}

export function chooseMethods(book: Book): Methods {
  if (expectedPaths(book) < FEWEST_SOBOL_PATHS) return {};
  const { model, process, positions } = book;
  const conditional =
    process.conditional &&
    positions.some((position) => isWorthConditioning(book, position)) &&
    steeredPaths(book) <= MOST_STEERED_PATHS &&
    leavesNoise(book);

  const controls = new Set<ControlChoice>();
  for (const position of positions) {
    const subject = { model, process, conditional, ...position };
    for (const choice of candidates(subject)) {
      if (controls.has(choice)) continue;
      if (typeof controlSource(choice, subject, '') !== 'string') controls.add(choice);
    }
  }
  return {
    sampling: 'sobol',
    ...(controls.size > 0 && { controls: [...controls] }),
    ...(conditional && { conditional }),
    ...chooseJumps(book, conditional),
  };
}
