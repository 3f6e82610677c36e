// From the Greeks that are asked for to the inputs of an adjoint program, and back.

import { PathwiseError } from '../../../base/errors.js';
import { closedForm } from '../../../formulas/closed-form.js';
import { read, withField } from '../../../models/fields.js';
import type { Key } from '../../../models/parameters.js';
import { type LivePlan, livePlan } from '../../pricing/live.js';
import type { Plan } from '../../pricing/plan.js';
import { reusableTarget } from '../../pricing/reuse.js';
import type { ControlChoice } from '../../reduction/controls.js';
import type { Request } from '../requests.js';

export interface RiskInputs {
  live: LivePlan;
  /** For each request, the inputs whose derivatives add up to it. None if the model offers none. */
  parts: number[][];
  /** All that a trace depends on apart from its inputs, if its program may be kept. */
  key: string | undefined;
}

/** The controls whose means are known as the market moves. */
const MOVING_CONTROLS: readonly ControlChoice[] = ['underlying', 'european', 'geometric-asian'];
/** The relative step over which a control's closed form is differentiated, to about 1e-10. */
const STEP = 1e-6;

/** A correlation is offered above the diagonal. */
function placeOf(keys: readonly Key[]): string {
  const [name, row, column] = keys;
  return (name === 'correlation' && row > column ? [name, column, row] : keys).join();
}

export function riskInputs(plan: Plan, requests: readonly Request[]): RiskInputs {
  const askedBy = new Map<string, number[]>();
  for (const [i, { keys = [], along = [] }] of requests.entries()) {
    for (const place of [keys, ...along].map(placeOf))
      askedBy.set(place, [...(askedBy.get(place) ?? []), i]);
  }
  const { simplifying } = plan.process.parameters();
  const parts = requests.map((): number[] => []);
  const controls = plan.methods.controls?.filter((choice) => MOVING_CONTROLS.includes(choice));
  let count = 0;
  const isWanted = (keys: readonly Key[], value: number): boolean => {
    if (value === 0 && simplifying.includes(`${keys.at(-1)}`)) return false;
    // A curve or a surface moves in parallel, and so by each of its values.
    let [place, wanted] = ['', false];
    for (const key of keys) {
      place = place ? `${place},${key}` : `${key}`;
      for (const i of askedBy.get(place) ?? []) wanted = parts[i].push(count) > 0;
    }
    count += Number(wanted);
    return wanted;
  };
  const held: (number | null)[] = [];
  const live = livePlan({ ...plan, methods: { ...plan.methods, controls } }, (keys, value) => {
    const wanted = isWanted(keys, value);
    held.push(wanted ? null : value);
    return wanted;
  });
  // The price's key leaves out the numbers that it takes as inputs, of which some are held here.
  const { reuse } = reusableTarget(plan);
  return { live, parts, key: reuse && `adjoint${JSON.stringify(held)}${reuse.key}` };
}

/** Gives each request's derivative from a gradient, whose part by the controls' means it passes on. */
export function riskReader({ live, parts }: RiskInputs): (gradient: Float64Array) => number[] {
  const { plan, fields, formulas } = live;
  const slopes = formulas.map(({ payoff }) =>
    fields.map((keys) => {
      // Such a control is on the first asset alone.
      if (keys[0] === 'correlation' || (keys[0] === 'assets' && keys[1] !== 0)) return 0;
      const step = STEP * (Math.abs(Number(read(plan.model, keys))) || 1);
      const at = (move: number): number => {
        try {
          return (
            closedForm(
              withField(plan.model, keys, (x) => x + move),
              payoff,
            ) ?? Number.NaN
          );
        } catch (error) {
          if (error instanceof PathwiseError) return Number.NaN;
          throw error;
        }
      };
      return (at(step) - at(-step)) / (2 * step);
    }),
  );
  return (gradient) =>
    parts.map((inputs) => {
      let total = 0;
      for (const i of inputs) {
        total += gradient[i];
        for (let k = 0; k < slopes.length; k++) total += gradient[fields.length + k] * slopes[k][i];
      }
      return total;
    });
}
