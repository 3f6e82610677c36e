// What `'auto'` chooses. The choice depends on the job, and never on its seed.

import { extended } from '../../base/extended.js';
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, hasTolerance } from '../../estimators/effort.js';
import { hasFewDimensions } from '../../estimators/reduction/sampler.js';
import type { Target } from '../../estimators/target.js';
import { closedForm } from '../../formulas/closed-form.js';
import { hasLargeVariance, logVariance } from '../../models/log-variance.js';
import { signOf } from '../../payoffs/terms.js';
import { present } from '../../program/graph.js';
import type { Book, Position } from '../pricing/book.js';
import { type ControlChoice, controlSource, type Subject } from './controls.js';
import { chooseImportance, paysOften } from './drift.js';
import { chooseJumps } from './jumps.js';
import type { Methods } from './schema.js';
import { scrambleOf } from './scramble.js';

// Sobol points cost 5 to 6 times plain paths here, and cut three variances 6 to 110 times. At 1,024
// paths a Heston call cost 11 times as much, for a quarter of the variance.
const FEWEST_SOBOL_PATHS = 2048;
// Each is traced apart, so this limits the size of the program. A book of 32 barriers took 1.3
// times as long for a quarter of the error, and one of 128 took 1.8 times.
const MOST_STEERED_PATHS = 32;
// With the underlying as its control, a Heston call missed by 1.4 half-widths at most over 20 seeds
// where the strike lay 5 standard deviations from the forward, and by 15 where it lay 9.
const FAR_DEVIATIONS = 3;

function expectedPaths(book: Book): number {
  const paths = book.paths ?? (hasTolerance(book) ? Number.POSITIVE_INFINITY : DEFAULT_PATHS);
  return Math.min(paths, book.maxPaths ?? paths);
}

export function wantsSobol(book: Book): boolean {
  return expectedPaths(book) >= FEWEST_SOBOL_PATHS;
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

function needsParity({ process, contract }: Pick<Subject, 'process' | 'contract'>): boolean {
  const { parity, unboundedAt } = contract;
  return parity !== undefined && unboundedAt !== undefined && process.explodes(unboundedAt);
}

/** Whether it pays the underlying less a constant, or the reverse, on all but rare paths. */
function isNearlyForward({ process, payoff: { maturity }, contract }: Subject): boolean {
  const { proxy, barrier } = contract;
  const forward = process.means?.(maturity)[0];
  if (forward === undefined || proxy.strike === 'floating') return false;
  const far = FAR_DEVIATIONS * Math.sqrt(logVariance(process, maturity));
  const above = (level: number): number => Math.log(present(forward) / level);
  const plain = barrier === undefined ? proxy.identical === true : Math.abs(above(barrier)) > far;
  return plain && signOf(proxy.type) * above(proxy.strike) > far;
}

function candidates(subject: Subject): ControlChoice[] {
  const { process, payoff, contract, model } = subject;
  if (contract.controls?.european) return ['european'];
  if (contract.controls?.underlying) return ['underlying'];
  // A control's mean would lie in paths that the payoff gives no reason to draw.
  if (hasLargeVariance(process, payoff.maturity)) return [];
  // A geometric average that is its own proxy would be replaced by its closed form.
  const averaged = contract.geometricProxy && closedForm(model, payoff) === undefined;
  if (averaged && typeof controlSource('geometric-asian', subject, '') !== 'string')
    return ['geometric-asian'];
  const unbounded = contract.unboundedAt !== undefined && !needsParity(subject);
  // A control of infinite variance would give a bounded payoff one too.
  if (!unbounded && process.explodes(payoff.maturity)) return [];
  // The control would leave nothing but those rare paths, and an error bar that has seen none of them.
  if (process.factors > 1 && isNearlyForward(subject)) return [];
  const tail = unbounded && contract.watch === 'extreme';
  return tail || process.factors > 1 || process.jumps ? ['underlying'] : [];
}

export function chooseMethods(book: Book): Methods {
  if (!wantsSobol(book)) return {};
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
      // That one is a candidate only where it applies.
      const known = choice === 'geometric-asian';
      if (known || typeof controlSource(choice, subject, '') !== 'string') controls.add(choice);
    }
  }
  return {
    sampling: 'sobol',
    ...(controls.size > 0 && { controls: [...controls] }),
    ...(conditional && { conditional }),
    ...chooseJumps(book, conditional),
    ...(positions.some(({ contract }) => needsParity({ process, contract })) && { parity: true }),
  };
}

/** A drift leaves the paths that carry the underlying's mean, so as a control it only adds noise. */
function withoutUnderlying({ controls = [], ...others }: Methods): Methods {
  const kept = controls.filter((choice) => choice !== 'underlying');
  return kept.length > 0 ? { ...others, controls: kept } : others;
}

/** The plan's methods, with those that depend on its grid and on what a few of its paths pay. */
export function* completeMethods(
  plan: Book & { methods: Methods; times: readonly number[] },
  pilotTarget: () => Target,
): Work<Methods> {
  const { methods, positions, process, times } = plan;
  if (methods.sampling === undefined) return methods;
  const focus = paysOften(plan) ? {} : yield* chooseImportance(plan, pilotTarget());
  const few = hasFewDimensions({ times, factors: process.factors });
  return extended(focus.importance === true ? withoutUnderlying(methods) : methods, {
    ...focus,
    ...(few && !focus.importance && { allocation: 'tails' as const }),
    ...(few && positions.length === 1 && { scramble: scrambleOf(positions[0]) }),
  });
}
