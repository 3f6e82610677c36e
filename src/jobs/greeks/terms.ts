// From the choice of a method to the quantity that is averaged.
import { combine, type Quantity } from '../../estimators/target.js';
import type { Noise } from '../../models/noise/noise.js';
import { present } from '../../program/graph.js';
import type { Choice } from './choose.js';
import { parameterOf } from './parameters.js';
import { scenarioOf, scenariosOf } from './scenario.js';

/** A control whose mean moves by less than this share may move by nothing but rounding. */
const LEAST_RESPONSE = 1e-3;
/** What nudges and short steps leave in a Greek, relative to its natural size. */
export const RESOLUTION = 1e-6;
/** What rounding leaves in a first and a second derivative, relative to the price over the scale. */
const ROUNDING = [1e-8, 1e-10];

/** An amount of money, over the move that a term's field makes in one scale. */
export function perScale({ parameter, request }: Choice, amount: number): number {
  return Math.abs(amount * (parameter.weight ?? 1)) / parameter.scale ** request.order;
}

/** The least error that the arithmetic leaves in a term. */
export function resolutionOf(term: Choice): number {
  const { price, deviation } = term.pilot;
  const felt = Math.min(Math.abs(price), deviation);
  return perScale(term, RESOLUTION * felt + ROUNDING[term.request.order - 1] * Math.abs(price));
}

export function quantityOf({ trace, base, parameter, request }: Choice, noise: Noise): Quantity {
  const { value, controls } = trace(noise);
  const { scale, weight = 1 } = parameter;
  const responsive = controls.filter(({ mean }, i) => {
    const level = present(base.quantity(noise).controls[i]?.mean ?? Number.POSITIVE_INFINITY);
    return Math.abs(present(mean)) * scale ** request.order >= LEAST_RESPONSE * Math.abs(level);
  });
  const quantity = { value, controls: responsive, signed: true, incidental: true };
  return weight === 1 ? quantity : combine([weight], [quantity]);
}

/** Their weighted difference, with their controls if they have the same ones. */
export function contrast(weight: number, first: Quantity, second: Quantity): Quantity {
  const alike = first.controls.length === second.controls.length;
  const both = [first, second].map((each) => (alike ? each : { ...each, controls: [] }));
  return combine([weight, -weight], both);
}

/** The same method and the same moves, on another grid. */
export function onGrid(choice: Choice, times: readonly number[]): Choice | undefined {
  const base = scenarioOf({ ...choice.base.plan, times });
  const at = scenariosOf(base, parameterOf(base.plan, choice.request, choice.pilot));
  const traced = choice.among(at);
  return traced && { ...choice, ...traced, base };
}
