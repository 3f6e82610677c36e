// An option on B, the sum, the best or the worst of the weighted assets. A call pays (B - K)⁺.
import * as v from 'valibot';
import { invalid } from '../base/errors.js';
import { finite, list, oneOf, record } from '../base/fields.js';
import { indexOf } from '../base/grid.js';
import { MAX_CORRELATED } from '../models/market/correlation.js';
import { max, min, multiply, weightedSum } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { AT_MATURITY, type Context, type Contract, type Sum } from './contract.js';
import { optionType, paidOn, payoffFields, signOf } from './terms.js';

export const combinationFields = {
  of: oneOf('sum', 'max', 'min'),
  weights: v.optional(list(finite, 1, MAX_CORRELATED)),
};

export const basketSchema = record({
  kind: v.literal('basket'),
  type: optionType,
  strike: finite,
  ...combinationFields,
  ...payoffFields,
});

export type Basket = v.InferOutput<typeof basketSchema>;

export interface Combination {
  /** One for each asset. */
  weights: readonly number[];
  /** The combined level, from a state of the process. */
  level(state: readonly Value[]): Value;
}

export function combination(
  { of, weights: given }: Pick<Basket, 'of' | 'weights'>,
  { process, field }: Context,
): Combination {
  const weights = given ?? new Array<number>(process.assets).fill(1);
  if (weights.length !== process.assets) {
    throw invalid(
      `${field}.weights`,
      `must have one entry for each asset, ${process.assets}, received ${weights.length}`,
    );
  }
  const further = of === 'max' ? max : min;
  return {
    weights,
    level: (state) =>
      of === 'sum'
        ? weightedSum(weights, state)
        : weights.map((weight, i) => multiply(state[i], weight)).reduce((a, b) => further(a, b)),
  };
}

/** Where it pays is a convex set of the logs of the prices, unless any of several terms can make it pay. */
function waysOf(
  { of, type, strike }: Omit<Basket, 'kind'>,
  weights: readonly number[],
): 'one' | 'many' {
  if (of !== 'sum') return (of === 'max') === (type === 'call') ? 'many' : 'one';
  const gaining = [...weights, -strike].filter((term) => term * signOf(type) > 0);
  return gaining.length > 1 ? 'many' : 'one';
}

export function basket(payoff: Omit<Basket, 'kind'>, context: Context): Contract {
  const { type, strike, maturity } = payoff;
  const { weights, level } = combination(payoff, context);
  const gainsFromRise = weights.some((weight) => (type === 'call' ? weight > 0 : weight < 0));
  const asSum = (): Sum => ({
    terms: weights.map((weight, asset) => ({
      time: maturity,
      asset,
      weight: signOf(type) * weight,
    })),
    strike: signOf(type) * strike,
    paidAt: payoff.paidAt ?? maturity,
  });
  return {
    discontinuous: false,
    ...AT_MATURITY,
    ways: waysOf(payoff, weights),
    proxy: { type, strike },
    unboundedAt: gainsFromRise ? maturity : undefined,
    sum: payoff.of === 'sum' ? asSum : undefined,
    trace: (path) => paidOn(level(path.state(indexOf(path.times, maturity))), path, payoff),
  };
}
