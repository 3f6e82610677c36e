// Pays cash, or the asset, if the spot ends strictly above the strike (call) or below it (put).
import * as v from 'valibot';
import { invalid } from '../base/errors.js';
import { finite, oneOf, record } from '../base/fields.js';
import type { Path } from '../models/paths/path.js';
import { less, multiply, multiplyAdd, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { bachelier } from './black.js';
import { AT_MATURITY, type Context, type Contract } from './contract.js';
import { lastStepLaw } from './last-step.js';
import { byParity } from './parity.js';
import { meanAt, underLaw } from './terminal-law.js';
import { checkLevel, optionType, paymentDiscount, payoffFields, signOf, spotAt } from './terms.js';

export const digitalSchema = record({
  kind: v.literal('digital'),
  type: optionType,
  strike: finite,
  pays: oneOf('cash', 'asset'),
  cash: v.optional(finite, 1),
  ...payoffFields,
});

export type Digital = v.InferOutput<typeof digitalSchema>;

/** With no noise left, a spot at the strike is out of the money, not half in it. */
const STRICTNESS = 1e-130;

export function digital(payoff: Digital, context: Context): Contract {
  const { type, strike, pays, cash, maturity } = payoff;
  checkLevel(context, 'strike', strike, 'at least 0');
  if (pays === 'asset' && cash !== 1) {
    throw invalid(`${context.field}.cash`, 'has no meaning when the asset is paid: use quantity');
  }
  const smoothLastStep = (path: Path, firstHalf?: Value): Value => {
    const { mean, deviation, fault } = lastStepLaw(context.process, path, firstHalf);
    const excess = multiplyAdd(subtract(mean, strike), signOf(type), -STRICTNESS);
    const { probability, timeValue } = bachelier(excess, deviation);
    const asset = multiplyAdd(mean, probability, multiply(timeValue, signOf(type)));
    return multiplyAdd(
      pays === 'cash' ? probability : asset,
      multiply(cash, paymentDiscount(path, payoff)),
      fault,
    );
  };
  const { means } = context.process;
  const put = (): Contract => digital({ ...payoff, type: 'put' }, context);
  return {
    ways: 'one',
    ...AT_MATURITY,
    proxy: { type, strike },
    unboundedAt: type === 'call' && pays === 'asset' ? maturity : undefined,
    parity:
      type === 'call' && pays === 'asset' && means
        ? () => byParity(put(), -1, means(maturity)[0], payoff.paidAt ?? maturity)
        : undefined,
    discontinuous: true,
    trace(path) {
      const spot = spotAt(path, maturity);
      const paid = type === 'call' ? less(strike, spot) : less(spot, strike);
      return multiply(paid, multiply(pays === 'cash' ? cash : spot, paymentDiscount(path, payoff)));
    },
    conditional(path) {
      const part = pays === 'cash' ? 'probability' : 'asset';
      const paid = meanAt(path, maturity, context, (law) => underLaw(type, strike, law)[part]);
      return multiply(paid, multiply(cash, paymentDiscount(path, payoff)));
    },
    smoothLastStep: maturity > 0 ? smoothLastStep : undefined,
  };
}
