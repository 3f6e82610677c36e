// The job with one parameter moved, ready to trace on the noise of the job itself.
import { PathwiseError } from '../../base/errors.js';
import { mergeDates } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import type { Quantity } from '../../estimators/target.js';
import { checkRanges } from '../../models/fields.js';
import { processOf, type ValidModel } from '../../models/index.js';
import type { Noise } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import type { Context, Contract } from '../../payoffs/contract.js';
import { contractOf, type ValidPayoff } from '../../payoffs/index.js';
import type { Value } from '../../program/graph.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import { controlSource } from '../reduction/controls.js';
import { crossesBoundary } from './exercise.js';
import { tracerOf } from './legs.js';

/** The job after a move. Its grid has the steps of the first, so that it can share the noise. */
export interface Variant {
  model: ValidModel;
  payoff: ValidPayoff;
  times: readonly number[];
  /** Where it does not follow from the payoff, which then gives no more than the maturity. */
  contract?: Contract;
}

export interface Parameter {
  /** `mixed` moves a start together with some other field. */
  role: 'start' | 'maturity' | 'mixed' | 'other';
  /** Its present value, which decides what rounding hides. */
  level: number;
  /** A move that changes the price by about as much as its own size. */
  scale: number;
  /** The moves beyond which the price has a jump or a kink. What the model refuses is found later. */
  range: readonly [number, number];
  /** Whether the present value is traced by another scheme than any near it. */
  isolated?: boolean;
  /** What the derivative is multiplied by, to give the Greek or a term of it. Default: 1. */
  weight?: number;
  move(offset: number): Variant;
}

export interface Scenario {
  plan: Plan;
  path(noise: Noise): Path;
  quantity(noise: Noise): Quantity;
}

/** The scenario at an offset of a parameter, or undefined if the job cannot move that far. */
export type Scenarios = (offset: number) => Scenario | undefined;

/**
 * On dates that have moved, `t >= 3` would take another branch. So the contract as written makes
 * the decisions, on the same states and its own calendar, and the moved one pays by them.
 */
function decidedAsWritten(moved: Contract, written: Contract, times: readonly number[]): Contract {
  return {
    ...moved,
    trace(path) {
      const decisions: Value[] = [];
      written.trace({ ...path, times, discount: () => 1 }, (tested) => {
        decisions.push(tested);
        return tested;
      });
      let next = 0;
      return moved.trace(path, () => decisions[next++]);
    },
  };
}

function movedContract(base: Plan, { payoff, times }: Variant, context: Context): Contract {
  const [{ payoff: written, contract }] = base.positions;
  const moved = contract.under?.(context, times, payoff) ?? contractOf(payoff, context);
  return contract.time === 'tested' && payoff.maturity !== written.maturity && base.times.length > 1
    ? decidedAsWritten(moved, contract, base.times)
    : moved;
}

/** A control of the user's is left out: its value is known for the job as given, and no other. */
export function scenarioOf(base: Plan, variant?: Variant): Scenario {
  let { model, process, times } = base;
  let [position] = base.positions;
  if (variant) {
    ({ model, times } = variant);
    checkRanges(model);
    process = processOf(model, base.scheme);
    const context = { model, process, field: position.field };
    const contract = variant.contract ?? movedContract(base, variant, context);
    position = { ...position, payoff: variant.payoff, contract };
    // An option that has expired has no grid to stretch.
    if (times.length === 1) {
      times = mergeDates(variant.payoff.maturity, [...contract.dates, ...process.dates([])]);
    }
  }
  const conditional = base.methods.conditional === true && !!position.contract.conditional;
  const controls = (base.methods.controls ?? [])
    .filter((choice) => typeof choice === 'string')
    .filter((choice) => !variant?.contract || choice === 'underlying' || choice === 'european')
    .map((choice) => controlSource(choice, { ...position, model, process, conditional }, ''))
    .filter((source) => typeof source !== 'string');
  const plan = { ...base, model, process, times, positions: [position], controls: [controls] };

  // Many Greeks read the job as given, so its trace is kept.
  const shared = <Result>(trace: (noise: Noise) => Result): typeof trace =>
    variant ? trace : remembered(trace, new WeakMap());
  const path = shared(tracerOf(plan));
  return { plan, path, quantity: shared((noise) => quantitiesOn(plan, path(noise))[0]) };
}

function isMended({ plan }: Scenario): boolean {
  return plan.process.warnings.some(({ code }) => code === 'correlation');
}

export function scenariosOf(base: Scenario, { range, move }: Parameter): Scenarios {
  const build = (offset: number): Scenario | undefined => {
    if (offset <= range[0] || offset >= range[1]) return undefined;
    try {
      const scenario = scenarioOf(base.plan, move(offset));
      const lostSteering = base.plan.methods.conditional && !scenario.plan.process.conditional;
      const crossed = crossesBoundary(base.plan.positions, scenario.plan.positions);
      // Mending would undo part of a move that takes a valid matrix past its edge.
      const pastEdge = isMended(scenario) && !isMended(base);
      return lostSteering || crossed || pastEdge ? undefined : scenario;
    } catch (error) {
      if (error instanceof PathwiseError && error.code === 'INVALID_INPUT') return undefined;
      throw error;
    }
  };
  return remembered(build, new Map([[0, base]]));
}
