// A plan that traces with some of its market's numbers as inputs of the program.

import { extended } from '../../base/extended.js';
import { processOf } from '../../models/index.js';
import type { Key } from '../../models/parameters.js';
import { input, present, type Value } from '../../program/graph.js';
import type { ControlSource } from '../reduction/controls.js';
import { bookOf } from './book.js';
import { controlsOf, type Plan } from './plan.js';

type Formula = NonNullable<ControlSource['formula']>;

export interface LivePlan {
  plan: Plan;
  /** The fields that are inputs, in the order of their indices. */
  fields: (readonly Key[])[];
  /** The inputs after those: the means of the controls that have a closed form. */
  formulas: Formula[];
  /** The present value of every input. */
  values: number[];
}

export function formulasOf({ controls }: Plan): Formula[] {
  return controls.flat().flatMap(({ formula }) => formula ?? []);
}

/** Of the numbers that the model offers, those that are `wanted` become inputs. */
export function livePlan(
  plan: Plan,
  wanted: (keys: readonly Key[], value: number) => boolean,
): LivePlan {
  const fields: (readonly Key[])[] = [];
  const values: number[] = [];
  const inputOf = (value: number): Value => input(values.push(value) - 1, value);
  const process = processOf(plan.model, plan.scheme, (keys, value) => {
    if (!wanted(keys, value)) return value;
    fields.push(keys);
    return inputOf(value);
  });
  // A contract may hold what the process told it, such as the forward in its parity.
  const payoffs = plan.positions.map(({ payoff }) => payoff);
  const { positions } = bookOf(
    extended(plan, plan.total ? { payoffs } : { payoff: payoffs[0] }),
    process,
  );
  const formulas: Formula[] = [];
  const withLiveMean = (source: ControlSource): ControlSource => {
    if (!source.formula) return source;
    formulas.push(source.formula);
    const mean = inputOf(source.formula.value);
    return {
      trace: (path, contract) => source.trace(path, contract).map((each) => ({ ...each, mean })),
    };
  };
  const live = extended(plan, { process, positions });
  const controls = controlsOf(live, plan.methods).map((sources) => sources.map(withLiveMean));
  const preintegration = plan.preintegration && {
    ...plan.preintegration,
    pivot: plan.preintegration.pivot?.map((value) => inputOf(present(value))),
  };
  return { plan: extended(live, { controls, preintegration }), fields, formulas, values };
}
