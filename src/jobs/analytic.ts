import { PathwiseError, unsupported } from '../base/errors.js';
import { parse } from '../base/parse.js';
import { formulaValue } from '../formulas/closed-form.js';
import { paysCashBy } from '../formulas/equity.js';
import { processOf, type ValidModel } from '../models/index.js';
import { contractOf, type ValidPayoff } from '../payoffs/index.js';
import { type Job, jobSchema } from './job.js';

const TERMINAL = 'european and digital payoffs';
const WITH_JUMPS = `${TERMINAL}, with up to 100,000 jumps expected`;
const LOGNORMAL = `${TERMINAL}, geometric asians, and barriers, touches and lookbacks with continuous monitoring (any continuous schedule needs a flat rate, dividend and volatility)`;

const COVERED: Partial<Record<ValidModel['kind'], string>> = {
  'black-scholes': LOGNORMAL,
  'multi-black-scholes': `a spread with strike 0 and, on the first asset, ${LOGNORMAL}`,
  heston: TERMINAL,
  merton: WITH_JUMPS,
  bates: WITH_JUMPS,
  brownian: TERMINAL,
  'ornstein-uhlenbeck': TERMINAL,
};

function noFormula(model: ValidModel, payoff: ValidPayoff): PathwiseError {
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
  return unsupported(
    'payoff',
    `has no closed form for this ${payoff.kind} under ${model.kind}: use price. Formulas cover ${covered}`,
  );
}

/**
 * The exact value of a payoff, or an `UNSUPPORTED` error where there is no formula. A job written
 * for `price` may be passed as it is: its simulation settings have no effect.
 */
export function analytic(job: Job): number {
  const { model, payoff } = parse(jobSchema, job);
  contractOf(payoff, { model, process: processOf(model), field: 'payoff' });
  const value = formulaValue(model, payoff);
  if (value === undefined) throw noFormula(model, payoff);
  if (Number.isFinite(value)) return value;
  throw new PathwiseError(
    'NUMERICAL',
    'The closed form overflows: check the size of the rates, the volatility and the maturity',
  );
}
