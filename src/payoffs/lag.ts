// Applies `paidAt` to a contract that pays when it is exercised. Whenever that is, the payment
// waits as one at maturity would, so each is discounted by the same further factor, and the best
// rule stays the same.
import type { Path } from '../models/paths/path.js';
import { pathOfToday } from '../models/paths/today.js';
import { divide, multiply } from '../program/arithmetic.js';
import { present, type Value } from '../program/graph.js';
import type { Context, Contract } from './contract.js';
import { type PaymentTerms, paymentDiscount } from './terms.js';

export function lagged(
  contract: Contract,
  terms: PaymentTerms,
  { process }: Pick<Context, 'process'>,
): Contract {
  if (terms.paidAt === undefined) return contract;
  const { trace, conditional, train, under, gap } = contract;
  const factor = (path: Path): Value =>
    divide(paymentDiscount(path, terms), path.discount(terms.maturity));
  const result: Contract = {
    ...contract,
    trace: (path) => multiply(trace(path), factor(path)),
    conditional: conditional && ((path) => multiply(conditional(path), factor(path))),
    under:
      under &&
      ((other, times, moved) => lagged(under(other, times, moved), moved as PaymentTerms, other)),
  };
  if (train) {
    result.train = function* (times, effort) {
      return lagged(yield* train(times, effort), terms, { process });
    };
  }
  if (gap) {
    result.gap = function* (effort) {
      const found = yield* gap(effort);
      const size = present(factor(pathOfToday(process)));
      return { ...found, value: size * found.value, stdError: size * found.stdError };
    };
  }
  return result;
}
