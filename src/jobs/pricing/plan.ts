// A book with everything decided: the methods, the controls and the grid.

import { unsupported } from '../../base/errors.js';
import { extended } from '../../base/extended.js';
import { buildGrid, cutLongSteps } from '../../base/grid.js';
import type { Work } from '../../engines/work.js';
import { type Quantity, type Target, withSlopesApplied } from '../../estimators/target.js';
import type { Line } from '../../models/noise/line.js';
import { type Noise, SLOTS } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import type { Watch } from '../../models/process.js';
import { multiply } from '../../program/arithmetic.js';
import { chooseMethods, completeMethods } from '../reduction/auto.js';
import { type ControlSource, controlSource } from '../reduction/controls.js';
import { withFittingDrift } from '../reduction/drift.js';
import { checkJumps, pathFor, rareJumpsOf } from '../reduction/jumps.js';
import { type Preintegration, preintegrated } from '../reduction/preintegration.js';
import { checkMethods, type Methods } from '../reduction/schema.js';
import { type Book, isHedged, type Position } from './book.js';
import { diagnose } from './diagnosis.js';

export interface Plan extends Book {
  methods: Methods;
  /** For each position. */
  controls: readonly (readonly ControlSource[])[];
  /** What the payoffs follow between the times of the grid. */
  watches: readonly Watch[];
  times: readonly number[];
  preintegration?: Preintegration;
}

function isConditional(methods: Methods, { contract }: Position): boolean {
  return methods.conditional === true && contract.conditional !== undefined;
}

function checkConditional({ process, positions }: Book): void {
  const field = 'varianceReduction.conditional';
  if (!process.conditional) {
    throw unsupported(
      field,
      'needs a scheme that steps the log of one spot by a normal draw, such as "exact" or "qe", and no cash dividends',
    );
  }
  if (!positions.some(({ contract }) => contract.conditional)) {
    throw unsupported(
      field,
      'applies to payoffs that have a conditional form, such as european, digital, barrier and touch',
    );
  }
}

function checkParity({ positions }: Book): void {
  if (positions.some(({ contract }) => contract.parity)) return;
  throw unsupported(
    'varianceReduction.parity',
    'applies to a european call, a digital call that pays the asset, and a call on an arithmetic average of fixings, under an exact or martingale scheme with no cash dividends',
  );
}

/** In a book a control serves the positions that it can, and is refused only if that is none. */
export function controlsOf(book: Book, methods: Methods): ControlSource[][] {
  const { model, process, positions } = book;
  const controls = positions.map((): ControlSource[] => []);
  for (const [i, choice] of (methods.controls ?? []).entries()) {
    const field = `varianceReduction.controls[${i}]`;
    const sources = positions.map((position) => {
      const conditional = isConditional(methods, position);
      return controlSource(choice, { model, process, conditional, ...position }, field);
    });
    if (sources.every((source) => typeof source === 'string')) throw unsupported(field, sources[0]);
    for (const [at, source] of sources.entries()) {
      if (typeof source !== 'string') controls[at].push(source);
    }
  }
  return controls;
}

export function planOf(book: Book, methods: Methods): Plan {
  checkMethods(methods);
  if (methods.conditional) checkConditional(book);
  checkJumps(book, methods);
  if (methods.parity) checkParity(book);
  const { process, positions, steps } = book;
  const controls = controlsOf(book, methods);
  const traced = [...positions, ...controls[0].flatMap(({ given }) => given ?? [])];

  const watches = [...new Set(traced.flatMap(({ contract }) => contract.watch ?? []))];
  if (book.grid) return extended(book, { methods, controls, watches, times: book.grid });
  const maturities = traced.map(({ payoff }) => payoff.maturity);
  const horizon = Math.max(...maturities);
  const dates = maturities.concat(
    process.dates(watches),
    ...traced.map(({ contract }) => contract.dates),
  );
  // One factor leaves only its last step to integrate out, so there must be a step before it.
  if (methods.conditional && process.factors === 1 && steps === undefined) {
    for (const { payoff, contract } of positions) {
      const [only = payoff.maturity, second] = contract.dates;
      if (contract.conditional && !contract.watch && second === undefined) dates.push(only / 2);
    }
  }
  const needed = buildGrid(horizon, dates, steps, Number.POSITIVE_INFINITY);
  const times =
    steps === undefined
      ? cutLongSteps(needed, maturities, (maturity) => process.longestStep(maturity, watches))
      : needed;
  return extended(book, { methods, controls, watches, times });
}

/** What each position pays on a path of the plan's process, with its controls. */
export function quantitiesOn(plan: Plan, simulated: Path): Quantity[] {
  return plan.positions.map((position, i) => {
    const { payoff } = position;
    const contract = (plan.methods.parity && position.contract.parity?.()) || position.contract;
    const path = pathFor(plan, contract, simulated);
    const trace = isConditional(plan.methods, position) ? contract.conditional : undefined;
    return withSlopesApplied({
      value: multiply(trace ? trace(path) : contract.trace(path), payoff.quantity),
      controls: plan.controls[i].flatMap((source) => source.trace(path, contract)),
      signed: contract.signed,
      baseline: contract.baseline && multiply(contract.baseline(path), payoff.quantity),
    });
  });
}

/** The same from the noise that the plan's own methods draw. */
function quantitiesFrom(plan: Plan, noise: Noise): Quantity[] {
  const { process, times, preintegration } = plan;
  if (preintegration) return [preintegrated(plan, preintegration, noise as Line)];
  return quantitiesOn(plan, process.trace(times, noise));
}

/** A barrier takes the chance of a crossing, and draws nothing. */
function watchedSlot(positions: readonly Position[]): number | undefined {
  const drawn = positions.find(({ contract }) => contract.watch && contract.barrier === undefined);
  return drawn && (drawn.contract.watch === 'extreme' ? SLOTS.extreme : SLOTS.average);
}

export function targetOf(plan: Plan): Target {
  const { process, positions, times, total, methods, preintegration } = plan;
  const only = positions.length === 1 ? positions[0].contract : undefined;
  return {
    times,
    factors: process.factors,
    // Conditioning removes the last factor, and several assets have their weightiest one first.
    loadings: methods.conditional || process.assets > 1 ? undefined : process.loadings,
    exposure: only?.exposure,
    ...preintegration?.direction,
    sides:
      typeof only?.ways === 'object'
        ? only.ways.map((way) => (noise) => [
            { value: way(process.trace(times, noise)), controls: [] },
          ])
        : undefined,
    total,
    hedged: total && isHedged(positions),
    rareJumps: rareJumpsOf(plan),
    continuous: positions.every(
      (each) => !each.contract.discontinuous || isConditional(methods, each),
    ),
    watchedSlot: watchedSlot(positions),
    trace: (noise) => quantitiesFrom(plan, noise),
    diagnose: (draws, batch) => diagnose(plan, draws, batch),
  };
}

/** The plan, once each contract that must learn from paths has done so. */
export function* trained(plan: Plan): Work<Plan> {
  const positions: Position[] = [];
  for (const position of plan.positions) {
    const training = position.contract.train?.(plan.times, plan);
    positions.push(training ? { ...position, contract: yield* training } : position);
  }
  return { ...plan, positions };
}

/**
 * The plan for the book's own `varianceReduction`. Pilots that choose it run on `pilotTarget`.
 * Pre-integration leaves no path for anything but a price to read, so `'auto'` stands in for it.
 */
export function* preparePlan(book: Book, pilotTarget = targetOf): Work<Plan> {
  const asked = book.varianceReduction;
  if (typeof asked === 'object' && asked.preintegration)
    return yield* preparePlan({ ...book, varianceReduction: 'auto' }, pilotTarget);
  if (asked === 'none') return yield* trained(planOf(book, {}));
  const plan = yield* trained(planOf(book, asked === 'auto' ? chooseMethods(book) : asked));
  if (asked === 'auto') {
    const methods = yield* completeMethods(plan, () => pilotTarget(plan));
    const same = methods.controls === plan.methods.controls;
    return { ...plan, methods, controls: same ? plan.controls : controlsOf(plan, methods) };
  }
  if (!asked.importance) return plan;
  return { ...plan, methods: withFittingDrift(book, asked, targetOf(plan)) };
}
