import { PathwiseError, unsupported } from '../base/errors.js';
import { type AnalyticGreeks, blackGreeks } from '../formulas/black-greeks.js';
import { closedForm, formulaValue, noFormula } from '../formulas/closed-form.js';
import { greeksByDifferences, type Priced } from '../formulas/differences.js';
import { isFlat } from '../formulas/flat-market.js';
import { processOf } from '../models/index.js';
import { contractOf } from '../payoffs/index.js';
import { type Job, jobSchema, type ValidJob } from './job.js';
import { readJob } from './read.js';

function overflow(): PathwiseError {
  return new PathwiseError(
    'NUMERICAL',
    'The closed form overflows: check the size of the rates, the volatility and the maturity',
  );
}

/**
 * Whether the job can go straight to its formula. For a plain European, the formula checks all that
 * making a process and a contract would, in less time.
 */
function isVanilla({ model, payoff }: ValidJob): boolean {
  return (
    'spot' in model &&
    payoff.kind === 'european' &&
    payoff.strike > 0 &&
    payoff.paidAt === undefined
  );
}

function priced({ model, payoff }: ValidJob): Priced {
  const process = processOf(model);
  const contract = contractOf(payoff, { model, process, field: 'payoff' });
  const value = formulaValue(model, payoff);
  if (value === undefined) throw noFormula(model, payoff);
  if (!Number.isFinite(value)) throw overflow();
  return { model, payoff, process, contract, value };
}

/**
 * The exact value of a payoff, or an `UNSUPPORTED` error where there is no formula. A job written
 * for `price` may be passed as it is: its simulation settings have no effect.
 */
export function analytic(job: Job): number {
  const valid = readJob(jobSchema, job);
  const value = isVanilla(valid) ? closedForm(valid.model, valid.payoff) : undefined;
  return value ?? priced(valid).value;
}

function greeksOf(job: ValidJob): AnalyticGreeks {
  const { model, payoff } = job;
  const vanilla = model.kind === 'black-scholes' && payoff.kind === 'european';
  if (vanilla && isFlat(model) && !model.cashDividends && payoff.paidAt === undefined) {
    const uncertain = model.volatility * Math.sqrt(payoff.maturity) > 0 && payoff.strike > 0;
    if (uncertain) return blackGreeks(model, payoff);
  }
  const subject = priced(job);
  if (subject.process.assets > 1)
    throw unsupported('model', 'must have one asset for analyticGreeks: use greeks');
  return greeksByDifferences(subject);
}

/** The value and the five standard Greeks, wherever `analytic` has a formula on one asset. */
export function analyticGreeks(job: Job): AnalyticGreeks {
  const greeks = greeksOf(readJob(jobSchema, job));
  const { value, delta, gamma, vega, rho, theta } = greeks;
  if (!Number.isFinite(value + delta + gamma + vega + rho + theta)) throw overflow();
  return greeks;
}
