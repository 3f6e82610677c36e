// Pays (S - K)⁺ for a call and (K - S)⁺ for a put.
import * as v from 'valibot';
import { extended } from '../base/extended.js';
import { finite, record } from '../base/fields.js';
import { multiply } from '../program/arithmetic.js';
import { AT_MATURITY, type Context, type Contract } from './contract.js';
import { terminalLaw, underLaw } from './terminal-law.js';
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
  return extended(AT_MATURITY, {
    discontinuous: false,
    ways: 'one',
    proxy: { type, strike, identical: true },
    unboundedAt: type === 'call' ? maturity : undefined,
    trace: (path) =>
      multiply(intrinsic(type, spotAt(path, maturity), strike), path.discount(maturity)),
    conditional: (path) =>
      multiply(
        underLaw(type, strike, terminalLaw(path, maturity, context)).value,
        path.discount(maturity),
      ),
  } satisfies Partial<Contract>);
}
