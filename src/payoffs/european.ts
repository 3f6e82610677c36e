// Pays (S - K)⁺ for a call and (K - S)⁺ for a put.
import * as v from 'valibot';
import { extended } from '../base/extended.js';
import { finite, record } from '../base/fields.js';
import { multiply, subtract } from '../program/arithmetic.js';
import { AT_MATURITY, type Context, type Contract } from './contract.js';
import { byParity } from './parity.js';
import { meanAt, underLaw } from './terminal-law.js';
import { checkLevel, optionType, paidOn, paymentDiscount, payoffFields, spotAt } from './terms.js';

export const europeanSchema = record({
  kind: v.literal('european'),
  type: optionType,
  strike: finite,
  ...payoffFields,
});

export type European = v.InferOutput<typeof europeanSchema>;

export function european(payoff: European, context: Context): Contract {
  const { type, strike, maturity } = payoff;
  checkLevel(context, 'strike', strike, 'at least 0');
  const { means } = context.process;
  const put = (): Contract => european({ ...payoff, type: 'put' }, context);
  return extended(AT_MATURITY, {
    discontinuous: false,
    ways: 'one',
    proxy: { type, strike, identical: true },
    unboundedAt: type === 'call' ? maturity : undefined,
    parity:
      type === 'call' && means
        ? () => byParity(put(), 1, subtract(means(maturity)[0], strike), payoff.paidAt ?? maturity)
        : undefined,
    trace: (path) => paidOn(spotAt(path, maturity), path, payoff),
    conditional(path) {
      const value = meanAt(path, maturity, context, (law) => underLaw(type, strike, law).value);
      return multiply(value, paymentDiscount(path, payoff));
    },
  } satisfies Partial<Contract>);
}
