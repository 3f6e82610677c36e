import { PathwiseError } from '../base/errors.js';
import { formulaValue, noFormula } from '../formulas/closed-form.js';
import { processOf } from '../models/index.js';
import { contractOf } from '../payoffs/index.js';
import { type Job, jobSchema } from './job.js';
import { readJob } from './read.js';

/**
 * The exact value of a payoff, or an `UNSUPPORTED` error where there is no formula. A job written
 * for `price` may be passed as it is: its simulation settings have no effect.
 */
export function analytic(job: Job): number {
  const { model, payoff } = readJob(jobSchema, job);
  contractOf(payoff, { model, process: processOf(model), field: 'payoff' });
  const value = formulaValue(model, payoff);
  if (value === undefined) throw noFormula(model, payoff);
  if (Number.isFinite(value)) return value;
  throw new PathwiseError(
    'NUMERICAL',
    'The closed form overflows: check the size of the rates, the volatility and the maturity',
  );
}
