// Which formula prices which payoff under which model.

import { type PathwiseError, unsupported } from '../base/errors.js';
import type { BlackScholes } from '../models/black-scholes.js';
import type { ValidModel } from '../models/index.js';
import { discountingOf } from '../models/market/market.js';
import { marginal } from '../models/multi-black-scholes.js';
import type { ValidPayoff } from '../payoffs/index.js';
import { americanValue, isPlainAmerican, noAmericanFormula } from './american.js';
import { barrierValue, touchValue } from './barrier.js';
import { paysCashBy, terminalValue } from './equity.js';
import { exchangeValue } from './exchange.js';
import { isFlat } from './flat-market.js';
import { forwardStartValue } from './forward-start.js';
import { geometricAsianValue } from './geometric-asian.js';
import { lookbackValue } from './lookback.js';
import { gaussianValue } from './processes.js';

function pathDependentValue(model: BlackScholes, payoff: ValidPayoff): number | undefined {
  if (payoff.kind === 'asian') {
    return payoff.average === 'geometric' ? geometricAsianValue(model, payoff) : undefined;
  }
  if (payoff.kind === 'forward-start') return forwardStartValue(model, payoff);
  if (payoff.kind === 'american')
    return isFlat(model) && isPlainAmerican(payoff) ? americanValue(model, payoff) : undefined;
  if (!('monitoring' in payoff) || payoff.monitoring !== 'continuous' || !isFlat(model))
    return undefined;
  if (payoff.kind === 'barrier') return barrierValue(model, payoff);
  return payoff.kind === 'touch' ? touchValue(model, payoff) : lookbackValue(model, payoff);
}

function unitValue(model: ValidModel, payoff: ValidPayoff): number | undefined {
  const terminal = payoff.kind === 'european' || payoff.kind === 'digital';
  switch (model.kind) {
    case 'black-scholes':
    case 'heston':
    case 'merton':
    case 'bates':
      if (paysCashBy(model, payoff.maturity)) return undefined;
      if (terminal) return terminalValue(model, payoff);
      return model.kind === 'black-scholes' ? pathDependentValue(model, payoff) : undefined;
    case 'brownian':
    case 'ornstein-uhlenbeck':
      return terminal ? gaussianValue(model, payoff) : undefined;
    case 'multi-black-scholes':
      return payoff.kind === 'spread'
        ? exchangeValue(model, payoff)
        : unitValue(marginal(model, 0), payoff);
    default:
      return undefined;
  }
}

/** A knock-out's rebate is paid at the hit, and all else at `paidAt`. */
function delayedValue(model: ValidModel, payoff: ValidPayoff): number | undefined {
  const value = unitValue(model, payoff);
  if (value === undefined || payoff.paidAt === undefined) return value;
  const { discount } = discountingOf(model.rate);
  const knocksOut = payoff.kind === 'barrier' && payoff.knock.endsWith('out');
  const delayed = knocksOut ? (unitValue(model, { ...payoff, rebate: 0 }) ?? NaN) : value;
  return value + delayed * (discount(payoff.paidAt) / discount(payoff.maturity) - 1);
}

/** Quantity included. The result is NaN or infinite if a forward or a discount factor overflows. */
export function formulaValue(model: ValidModel, payoff: ValidPayoff): number | undefined {
  const value = delayedValue(model, payoff);
  // Adding zero turns the -0 of a worthless short position into 0.
  return value === undefined ? undefined : payoff.quantity * value + 0;
}

/** The exact value of validated input, quantity included, or undefined if no formula gives one. */
export function closedForm(model: ValidModel, payoff: ValidPayoff): number | undefined {
  const value = formulaValue(model, payoff);
  return Number.isFinite(value) ? value : undefined;
}

const TERMINAL = 'european and digital payoffs';
const WITH_JUMPS = `${TERMINAL}, with up to 100,000 jumps expected`;
const LOGNORMAL = `${TERMINAL}, forward starts, geometric asians, americans with exercise at any time, and barriers, touches and lookbacks with continuous monitoring (whatever is continuous needs a flat rate, dividend and volatility)`;

const COVERED: Partial<Record<ValidModel['kind'], string>> = {
  'black-scholes': LOGNORMAL,
  'multi-black-scholes': `a spread with strike 0 and, on the first asset, ${LOGNORMAL}`,
  heston: TERMINAL,
  merton: WITH_JUMPS,
  bates: WITH_JUMPS,
  brownian: TERMINAL,
  'ornstein-uhlenbeck': TERMINAL,
};

export function noFormula(model: ValidModel, payoff: ValidPayoff): PathwiseError {
  const covered = COVERED[model.kind];
  if (!covered) {
    const kinds = Object.keys(COVERED).join(', ');
    return unsupported(
      'model.kind',
      `${model.kind} has no closed form: use price, or one of ${kinds}`,
    );
  }
  if ('spot' in model && paysCashBy(model, payoff.maturity)) {
    return unsupported(
      'model.cashDividends',
      'before maturity leave no closed form: use price, or a dividend yield',
    );
  }
  if (model.kind === 'black-scholes' && payoff.kind === 'american')
    return noAmericanFormula(model, payoff);
  return unsupported(
    'payoff',
    `has no closed form for this ${payoff.kind} under ${model.kind}: use price. Formulas cover ${covered}`,
  );
}
