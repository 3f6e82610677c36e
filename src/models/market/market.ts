// What every single-asset equity model shares: the spot, the curves and the cash dividends.
import * as v from 'valibot';
import { pastOrFutureTime } from '../../base/dates/fields.js';
import type { Warning } from '../../base/errors.js';
import { list, nonNegative, positive, record } from '../../base/fields.js';
import { type Curve, integrateRate, largest, rateSchema } from './curves.js';

/** Stands for a dividend before today, so that the others keep their places and so their names. */
const ALREADY_PAID = { time: 1e6, amount: 0 };

const cashDividend = v.pipe(
  record({ time: pastOrFutureTime, amount: nonNegative }),
  v.transform((dividend) => (dividend.time < 0 ? ALREADY_PAID : dividend)),
);

export const marketFields = {
  spot: positive,
  rate: rateSchema,
  dividend: v.optional(rateSchema, 0),
  cashDividends: v.optional(list(cashDividend, 0, 10_000)),
};

/** For a model that is no price: its rate only discounts. */
export const discountFields = { rate: v.optional(rateSchema, 0) };

export type MarketFields = v.InferOutput<v.ObjectSchema<typeof marketFields, undefined>>;

export interface Discounting {
  discount(time: number): number;
  /** The times at which a curve's slope changes. */
  knots: readonly number[];
  warnings: Warning[];
}

export interface Market extends Discounting {
  spot: number;
  /** ∫ (rate - dividend) dt from today. Cash dividends are not in it. */
  carry(time: number): number;
  cashDividends: readonly { time: number; amount: number }[];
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

export function discountingOf(curve: Curve): Discounting {
  const { to, knots } = integrateRate(curve, 'model.rate');
  return {
    discount: (time) => Math.exp(-to(time)),
    knots,
    warnings: checkUnits('model.rate', curve, 0.75),
  };
}

/** `field` is where the asset stands in the job, for errors. */
export function marketOf(asset: MarketFields, field = 'model'): Market {
  const { discount, warnings } = discountingOf(asset.rate);
  const rate = integrateRate(asset.rate, 'model.rate');
  const dividend = integrateRate(asset.dividend, `${field}.dividend`);
  return {
    spot: asset.spot,
    discount,
    carry: (time) => rate.to(time) - dividend.to(time),
    knots: [...rate.knots, ...dividend.knots],
    cashDividends: asset.cashDividends?.filter(({ amount }) => amount > 0) ?? [],
    warnings: [...warnings, ...checkUnits(`${field}.dividend`, asset.dividend, 0.75)],
  };
}
