// What every single-asset equity model shares: the spot, the curves and the cash dividends.
import * as v from 'valibot';
import { list, nonNegative, positive, record } from '../job/fields.js';
import type { Warning } from '../job/results.js';
import { type Curve, integrateRate, largest, rateSchema } from './curves.js';

export const marketFields = {
  spot: positive,
  rate: rateSchema,
  dividend: v.optional(rateSchema, 0),
  cashDividends: v.optional(list(record({ time: nonNegative, amount: nonNegative }), 0, 10_000)),
};

export type MarketFields = v.InferOutput<v.ObjectSchema<typeof marketFields, undefined>>;

export interface Market {
  spot: number;
  discount(time: number): number;
  /** ∫ (rate - dividend) dt from today. Cash dividends are not in it. */
  carry(time: number): number;
  knots: readonly number[];
  cashDividends: readonly { time: number; amount: number }[];
  warnings: Warning[];
}

/** Warns of a figure so large that it was probably meant as a percentage. */
export function checkUnits(field: string, value: Curve, plausible: number): Warning[] {
  const size = largest(value);
  if (size <= plausible) return [];
  return [
    {
      code: 'units',
      message: `${field} reaches ${size}, which is ${size * 100}%. Write 20% as 0.2.`,
    },
  ];
}

export function marketOf(model: MarketFields): Market {
  const rate = integrateRate(model.rate, 'model.rate');
  const dividend = integrateRate(model.dividend, 'model.dividend');
  return {
    spot: model.spot,
    discount: (time) => Math.exp(-rate.to(time)),
    carry: (time) => rate.to(time) - dividend.to(time),
    knots: [...rate.knots, ...dividend.knots],
    cashDividends: model.cashDividends?.filter(({ amount }) => amount > 0) ?? [],
    warnings: [
      ...checkUnits('model.rate', model.rate, 0.75),
      ...checkUnits('model.dividend', model.dividend, 0.75),
    ],
  };
}
