// An Asian as its geometric twin, whose true price is known, plus the simulated difference between
// the two. The scheme's bias is then that of the difference alone. The twin's coefficient is fixed,
// since a fitted one would leave a share of the twin's bias that no level measures.

import { remembered } from '../../base/remembered.js';
import type { Control } from '../../estimators/target.js';
import { hestonAsianValue } from '../../formulas/heston-asian.js';
import type { ValidModel } from '../../models/index.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import type { Contract } from '../../payoffs/contract.js';
import { contractOf, type ValidPayoff } from '../../payoffs/index.js';
import type { Methods } from './schema.js';

type Asked = Methods | 'auto' | 'none';

interface Averaged {
  model: ValidModel;
  process: Process;
  payoff: ValidPayoff;
  contract: Contract;
}

interface Twin {
  payoff: ValidPayoff;
  value: number;
}

/** A job is planned several times over, and the integral takes about a millisecond. */
const twinsUnder = remembered(
  (_: ValidModel) => new WeakMap<ValidPayoff, Twin | undefined>(),
  new WeakMap(),
);

function findTwin({ model, payoff, contract }: Averaged): Twin | undefined {
  const isItsOwn =
    new Set(contract.dates).size < 2 || hestonAsianValue(model, payoff) !== undefined;
  if (!contract.geometricProxy || isItsOwn) return undefined;
  const like = { ...payoff, ...contract.geometricProxy, quantity: 1 };
  const value = hestonAsianValue(model, like);
  return value === undefined ? undefined : { payoff: like, value };
}

export function twinOf(averaged: Averaged): Twin | undefined {
  const twins = twinsUnder(averaged.model);
  if (!twins.has(averaged.payoff)) twins.set(averaged.payoff, findTwin(averaged));
  return twins.get(averaged.payoff);
}

/** The control, or the rest of a sentence that says why it does not apply. */
export function geometricDifference(
  averaged: Averaged,
): { formula: Twin; trace(path: Path): Control[] } | string {
  const { model, process, payoff, contract } = averaged;
  const formula = twinOf(averaged);
  if (!formula)
    return 'needs an arithmetic asian with several fixings under heston or bates, whose geometric twin has a price that can be found: use "hedge"';
  const twin = contractOf(formula.payoff, { model, process, field: 'payoff' });
  // Past fixings thin out the ones to come, which make up the whole of the twin's average.
  const { exposure = () => 1 } = contract;
  const slope = payoff.quantity * Math.max(exposure(0), exposure(payoff.maturity));
  return { formula, trace: (path) => [{ value: twin.trace(path), mean: formula.value, slope }] };
}

/** For a job that compares models. It would compare two biases if only one of them had a twin. */
export function withoutDifference(asked: Asked): Asked {
  if (typeof asked === 'string' || !asked.controls) return asked;
  return { ...asked, controls: asked.controls.filter((each) => each !== 'geometric-difference') };
}
