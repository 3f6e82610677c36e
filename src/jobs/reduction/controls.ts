// Control variates. Each is traced on the payoff's own noise, and its mean must be that of the process
// as simulated: a closed form under a biased scheme would move the price.

import { indexOf } from '../../base/grid.js';
import type { Control } from '../../estimators/target.js';
import { closedForm } from '../../formulas/closed-form.js';
import { read } from '../../models/fields.js';
import type { ValidModel } from '../../models/index.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import type { Contract } from '../../payoffs/contract.js';
import { contractOf, type ValidPayoff } from '../../payoffs/index.js';
import { multiply, sum } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { geometricDifference } from './geometric-difference.js';
import { hedge } from './hedge.js';
import type { Methods } from './schema.js';

// More assets are added up into one control. Kept apart, 16 raised a best-of's error by a quarter,
// and 32 by 48 times.
const MAX_ASSET_CONTROLS = 8;
const ONE_UNIT = { quantity: 1 };

export type ControlChoice = NonNullable<Methods['controls']>[number];

export interface ControlSource {
  /** A payoff of the user's, whose dates the grid must hold. Its value is known for one model only. */
  given?: { payoff: ValidPayoff; contract: Contract };
  /** The payoff on the same path whose closed form is the mean, if that is where it comes from. */
  formula?: { payoff: ValidPayoff; value: number };
  /** `contract` is the subject's, once trained. */
  trace(path: Path, contract: Contract): Control[];
}

/** What a control is wanted for. */
export interface Subject {
  model: ValidModel;
  process: Process;
  payoff: ValidPayoff;
  contract: Contract;
  /** Whether the payoff is traced by `Contract.conditional`, as its controls then are. */
  conditional: boolean;
}

function traced(contract: Contract, path: Path, conditional: boolean): Value {
  return conditional && contract.conditional ? contract.conditional(path) : contract.trace(path);
}

function europeanProxy({ model, process, payoff, contract }: Subject): ValidPayoff {
  const { type, strike: level } = contract.proxy;
  const atTheMoney = level === 'floating' || level < 0;
  const strike = atTheMoney ? (read(model, process.parameters().starts[0]) as number) : level;
  return { kind: 'european', type, strike, maturity: payoff.maturity, quantity: 1 };
}

function geometricProxy({ payoff, contract }: Subject): ValidPayoff | undefined {
  return contract.geometricProxy && Object.assign({}, payoff, contract.geometricProxy, ONE_UNIT);
}

/** The controls that would serve in place of a refused one. */
function instead({ process }: Subject): string {
  const names = [process.means && '"underlying"', process.proxy && '"black-scholes"'];
  return `use ${names.filter(Boolean).join(' or ') || 'a { payoff, value } of your own'}`;
}

function underlying(subject: Subject): ControlSource | string {
  const { model, process, payoff, conditional } = subject;
  const { maturity } = payoff;
  const means = process.means?.(maturity);
  if (!means) {
    return 'needs the mean of the underlying as simulated, which this model and scheme do not give exactly: use an exact or martingale scheme';
  }
  const terms = { kind: 'european', type: 'call', strike: 0, maturity, quantity: 1 } as const;
  const smoothed = conditional && subject.contract.barrier === undefined;
  const forward = smoothed && contractOf(terms, { model, process, field: 'payoff' });
  return {
    trace(path) {
      // A control must not draw the jumps that its payoff sums over. Without them its mean is the same.
      if (forward && (process.factors > 1 || path.jumpless)) {
        const value = traced(forward, path.jumpless?.path ?? path, true);
        return [{ value, mean: multiply(means[0], path.discount(maturity)) }];
      }
      const state = path.state(indexOf(path.times, maturity));
      if (means.length <= MAX_ASSET_CONTROLS)
        return means.map((mean, i) => ({ value: state[i], mean }));
      return [{ value: sum(state.slice(0, means.length)), mean: sum(means) }];
    },
  };
}

/** A payoff with a closed form, on the very path that is priced. */
function onSamePath(subject: Subject, like: ValidPayoff): ControlSource | string {
  const { model, process, conditional } = subject;
  const mean = closedForm(model, like);
  const contract =
    mean === undefined ? undefined : contractOf(like, { model, process, field: 'payoff' });
  if (mean === undefined || !contract || !process.isExact(contract.watch ? [contract.watch] : [])) {
    return `has no known mean under this model and scheme, and a near one would bias the price: ${instead(subject)}`;
  }
  return {
    formula: { payoff: like, value: mean },
    trace: (path) => [{ value: traced(contract, path, conditional), mean }],
  };
}

/** The nearest payoff with a closed form, on a Black-Scholes path from the same noise. */
function onProxyPath(subject: Subject): ControlSource | string {
  const { payoff, conditional } = subject;
  const proxy = subject.process.proxy?.(payoff.maturity);
  if (!proxy) return `is for an equity model of one asset: ${instead(subject)}`;
  const { model, process } = proxy;
  for (const like of [
    { ...payoff, quantity: 1 },
    geometricProxy(subject),
    europeanProxy(subject),
  ]) {
    const mean = like && closedForm(model, like);
    if (!like || mean === undefined) continue;
    const contract = contractOf(like, { model, process, field: 'payoff' });
    if (contract.train) continue;
    // A bridge needs flat curves between the times of the grid, and this grid is another's.
    if (contract.watch && process.dates([contract.watch]).length > 0) continue;
    return {
      trace: ({ times, noise }) => [
        { value: traced(contract, process.trace(times, noise), conditional), mean },
      ],
    };
  }
  return 'has no closed form near this payoff: use "underlying"';
}

/** The control, or the rest of a sentence that says why it does not apply. */
export function controlSource(
  choice: ControlChoice,
  subject: Subject,
  field: string,
): ControlSource | string {
  if ((choice === 'european' || choice === 'underlying') && subject.contract.controls?.[choice])
    return { trace: (path, { controls }) => (controls?.[choice] ? [controls[choice](path)] : []) };
  if (choice === 'underlying') return underlying(subject);
  if (choice === 'black-scholes') return onProxyPath(subject);
  if (choice === 'hedge') return hedge(subject);
  if (choice === 'geometric-difference') return geometricDifference(subject);
  if (choice === 'european') return onSamePath(subject, europeanProxy(subject));
  if (choice === 'geometric-asian') {
    const like = geometricProxy(subject);
    return like
      ? onSamePath(subject, like)
      : 'is for an asian payoff with fixings to come: use "european" or "underlying"';
  }

  const { payoff, value } = choice;
  const contract = contractOf(payoff, { ...subject, field: `${field}.payoff` });
  if (contract.train)
    return 'cannot be exercised early, since the simulated rule is not the best one';
  const mean = payoff.quantity === 0 ? 0 : value / payoff.quantity;
  return {
    given: { payoff, contract },
    trace: (path) =>
      payoff.quantity === 0 ? [] : [{ value: traced(contract, path, subject.conditional), mean }],
  };
}
