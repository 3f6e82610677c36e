// Pays (S - K)⁺ for a call and (K - S)⁺ for a put.
import * as v from 'valibot';
import { finite, record } from '../base/fields.js';
import { multiply } from '../program/arithmetic.js';
import { black, terminalLaw } from './black.js';
import type { Context, Contract } from './contract.js';
import { checkLevel, intrinsic, optionType, payoffFields, spotAt } from './terms.js';

export const europeanSchema = record({
  kind: v.literal('european'),
  type: optionType,
  strike: finite,
  ...payoffFields,
});

export type European = v.InferOutput<typeof europeanSchema>;

export function european({ type, strike, maturity }: European, context: Context): Contract {
  checkLevel(context, 'strike', strike, 'at least 0');
  return {
    dates: [],
    unboundedAt: type === 'call' ? maturity : undefined,
    trace: (path) =>
      multiply(intrinsic(type, spotAt(path, maturity), strike), path.discount(maturity)),
    conditional: (path) =>
      multiply(black(type, strike, terminalLaw(path, maturity, context)), path.discount(maturity)),
  };
}
