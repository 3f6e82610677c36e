// The list of payoffs. A new one is a file and a line of this table.
import type * as v from 'valibot';
import { invalid } from '../base/errors.js';
import { entry, kinds } from '../base/fields.js';
import { isAfter } from '../base/grid.js';
import { add } from '../program/arithmetic.js';
import { american, americanSchema } from './american.js';
import { asian, asianSchema } from './asian.js';
import { barrier, barrierSchema } from './barrier.js';
import { basket, basketSchema } from './basket.js';
import type { Context, Contract } from './contract.js';
import { digital, digitalSchema } from './digital.js';
import { european, europeanSchema } from './european.js';
import { forwardStart, forwardStartSchema } from './forward-start.js';
import { lagged } from './lag.js';
import { lookback, lookbackSchema } from './lookback.js';
import { scriptSchema } from './script/schema.js';
import { script } from './script.js';
import { spread, spreadSchema } from './spread.js';
import { checkByMaturity } from './terms.js';
import { touch, touchSchema } from './touch.js';

const PAYOFFS = [
  entry(europeanSchema, european),
  entry(digitalSchema, digital),
  entry(asianSchema, asian),
  entry(barrierSchema, barrier),
  entry(touchSchema, touch),
  entry(lookbackSchema, lookback),
  entry(forwardStartSchema, forwardStart),
  entry(spreadSchema, spread),
  entry(basketSchema, basket),
  entry(americanSchema, (payoff, context: Context) =>
    lagged(american(payoff, context), payoff, context),
  ),
  entry(scriptSchema, script),
];

export const payoffSchema = kinds(PAYOFFS);

export type Payoff = v.InferInput<typeof payoffSchema>;
export type ValidPayoff = v.InferOutput<typeof payoffSchema>;

const MAKERS = Object.fromEntries(PAYOFFS.map(({ kind, make }) => [kind, make]));

/** A comparison would turn a state that has exploded into a finite price, so its fault is added. */
function guarded(contract: Contract): Contract {
  const { train, under } = contract;
  const result: Contract = {
    ...contract,
    trace: (path, decide) => add(contract.trace(path, decide), path.fault?.() ?? 0),
  };
  if (under) result.under = (...moved) => guarded(under(...moved));
  if (train) {
    result.train = function* (times, effort) {
      return guarded(yield* train(times, effort));
    };
  }
  return result;
}

/** Also checks the rules between the payoff's fields, and against the model. */
export function contractOf(payoff: ValidPayoff, context: Context): Contract {
  const { maturity, paidAt } = payoff;
  checkByMaturity(maturity, maturity, `${context.field}.maturity`);
  const contract = guarded(MAKERS[payoff.kind](payoff as never, context));
  if (paidAt === undefined || !isAfter(maturity, paidAt)) return contract;
  throw invalid(
    `${context.field}.paidAt`,
    `must not be before the maturity, ${maturity}, received ${paidAt}`,
  );
}
