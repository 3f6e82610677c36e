// An option whose strike is set at a later date t, as a multiple m of the underlying then. A call
// pays (S(T) - m S(t))⁺. Rubinstein, "Pay now, choose later" (1991).
import * as v from 'valibot';
import { pastOrFutureTime } from '../base/dates/fields.js';
import { invalid } from '../base/errors.js';
import { nonNegative, record } from '../base/fields.js';
import { indexOf } from '../base/grid.js';
import { exp, multiply, multiplyAdd, subtract } from '../program/arithmetic.js';
import { type Context, type Contract, PLAIN_TERMS } from './contract.js';
import { lawsUpTo, underLaw } from './terminal-law.js';
import { intrinsic, optionType, paymentDiscount, payoffFields, spotAt } from './terms.js';

export const forwardStartSchema = record({
  kind: v.literal('forward-start'),
  type: optionType,
  start: pastOrFutureTime,
  moneyness: nonNegative,
  ...payoffFields,
});

export type ForwardStart = v.InferOutput<typeof forwardStartSchema>;

export function forwardStart(payoff: ForwardStart, context: Context): Contract<ForwardStart> {
  const { type, start, moneyness, maturity } = payoff;
  if (start < 0 || start > maturity) {
    throw invalid(
      `${context.field}.start`,
      `must be between 0 and the maturity, ${maturity}, received ${start}`,
    );
  }
  return {
    dates: [start],
    ...PLAIN_TERMS,
    stretched: (factor) => ({ start: start * factor }),
    watch: undefined,
    discontinuous: false,
    unboundedAt: type === 'call' ? maturity : start,
    ways: 'one',
    proxy: { type, strike: 'floating' },
    exposure: (time) => Number(time >= start),
    trace(path) {
      const strike = multiply(spotAt(path, start), moneyness);
      return multiply(
        intrinsic(type, spotAt(path, maturity), strike),
        paymentDiscount(path, payoff),
      );
    },
    // The spot at the start and the return after it are then independent lognormals.
    conditional(path) {
      const laws = lawsUpTo(path, maturity, context);
      const [set, end] = [start, maturity].map((time) => laws(indexOf(path.times, time)));
      const growth = {
        mean: subtract(end.mean, set.mean),
        variance: subtract(end.variance, set.variance),
      };
      const units = exp(multiplyAdd(set.variance, 0.5, set.mean));
      return multiply(
        underLaw(type, moneyness, growth).value,
        multiply(units, paymentDiscount(path, payoff)),
      );
    },
  };
}
