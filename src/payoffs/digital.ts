// Pays cash, or the asset, if the spot ends strictly above the strike (call) or below it (put).
import * as v from 'valibot';
import { invalid } from '../base/errors.js';
import { finite, oneOf, record } from '../base/fields.js';
import { less, multiply } from '../program/arithmetic.js';
import { inTheMoney, terminalLaw } from './black.js';
import type { Context, Contract } from './contract.js';
import { checkLevel, optionType, payoffFields, spotAt } from './terms.js';

export const digitalSchema = record({
  kind: v.literal('digital'),
  type: optionType,
  strike: finite,
  pays: oneOf('cash', 'asset'),
  cash: v.optional(finite, 1),
  ...payoffFields,
});

export type Digital = v.InferOutput<typeof digitalSchema>;

export function digital(
  { type, strike, pays, cash, maturity }: Digital,
  context: Context,
): Contract {
  checkLevel(context, 'strike', strike, 'at least 0');
  if (pays === 'asset' && cash !== 1) {
    throw invalid(`${context.field}.cash`, 'has no meaning when the asset is paid: use quantity');
  }
  return {
    dates: [],
    unboundedAt: type === 'call' && pays === 'asset' ? maturity : undefined,
    discontinuous: true,
    trace(path) {
      const spot = spotAt(path, maturity);
      const paid = type === 'call' ? less(strike, spot) : less(spot, strike);
      return multiply(paid, multiply(pays === 'cash' ? cash : spot, path.discount(maturity)));
    },
    conditional(path) {
      const { probability, asset } = inTheMoney(type, strike, terminalLaw(path, maturity, context));
      return multiply(pays === 'cash' ? probability : asset, cash * path.discount(maturity));
    },
  };
}
