// An option on asset 0 less asset 1. A call pays (S₀ - S₁ - K)⁺, and K may be negative.
import * as v from 'valibot';
import { unsupported } from '../base/errors.js';
import { finite, record } from '../base/fields.js';
import { basket } from './basket.js';
import type { Context, Contract } from './contract.js';
import { optionType, payoffFields } from './terms.js';

export const spreadSchema = record({
  kind: v.literal('spread'),
  type: optionType,
  strike: finite,
  ...payoffFields,
});

export type Spread = v.InferOutput<typeof spreadSchema>;

export function spread(payoff: Spread, context: Context): Contract {
  const { process, field } = context;
  if (process.assets < 2) {
    throw unsupported(
      `${field}.kind`,
      '"spread" needs two assets, and the model has one: use multi-asset or multi-black-scholes',
    );
  }
  const weights = [1, -1, ...new Array<number>(process.assets - 2).fill(0)];
  return basket({ ...payoff, of: 'sum', weights }, context);
}
