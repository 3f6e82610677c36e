// What every single-asset equity model shares: the spot, the curves and the cash dividends.
import * as v from 'valibot';
import { pastOrFutureTime } from '../../base/dates/fields.js';
import type { Warning } from '../../base/errors.js';
import { list, nonNegative, positive, record } from '../../base/fields.js';
import { exp, multiply, negate, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { type Inputs, type Lifted, offer } from '../inputs.js';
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

/** `X` is `Value` where the numbers may be inputs. */
export interface Discounting<X extends Value = number> {
  discount(time: number): X;
  /** The times at which a curve's slope changes. */
  knots: readonly number[];
  warnings: Warning[];
}

export interface Market<X extends Value = number> extends Discounting<X> {
  spot: X;
  /** ∫ (rate - dividend) dt from today. Cash dividends are not in it. */
  carry(time: number): X;
  cashDividends: readonly { time: number; amount: X }[];
}

/** Warns of a figure so large that it was probably meant as a percentage. */
export function checkUnits(field: string, value: Lifted<Curve>, plausible: number): Warning[] {
  const size = largest(value);
  if (size <= plausible) return [];
  return [
    {
      code: 'units',
      message: `${field} reaches ${size}, which is ${size * 100}%. Write 20% as 0.2.`,
    },
  ];
}

export function discountingOf(curve: Curve): Discounting;
export function discountingOf(curve: Lifted<Curve>): Discounting<Value>;
export function discountingOf(curve: Lifted<Curve>): Discounting<Value> {
  const { to, knots } = integrateRate(curve, 'model.rate');
  return {
    discount: (time) => exp(negate(to(time))),
    knots,
    warnings: checkUnits('model.rate', curve, 0.75),
  };
}

/** `field` is where the asset stands in the job, for errors. */
export function marketOf(asset: MarketFields, field?: string): Market;
export function marketOf(asset: Lifted<MarketFields>, field?: string): Market<Value>;
export function marketOf(asset: Lifted<MarketFields>, field = 'model'): Market<Value> {
  const { discount, warnings } = discountingOf(asset.rate);
  const rate = integrateRate(asset.rate, 'model.rate');
  const dividend = integrateRate(asset.dividend, `${field}.dividend`);
  return {
    spot: asset.spot,
    discount,
    carry: (time) => subtract(rate.to(time), dividend.to(time)),
    knots: [...rate.knots, ...dividend.knots],
    cashDividends: asset.cashDividends?.filter(({ amount }) => amount !== 0) ?? [],
    warnings: [...warnings, ...checkUnits(`${field}.dividend`, asset.dividend, 0.75)],
  };
}

/** The market of a model of one asset, with its numbers offered as inputs. */
export function offeredMarket(model: MarketFields, inputs: Inputs): Market<Value> {
  return marketOf(offer(inputs, model, 'spot', 'rate', 'dividend', 'cashDividends'));
}

/** Cash dividends are left out of it. */
export function forwardAt({ spot, carry }: Market<Value>, time: number): Value {
  return multiply(spot, exp(carry(time)));
}
