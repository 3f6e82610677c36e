// The formulas for a European and an American option, solved for the volatility.

import type * as v from 'valibot';
import { parseDated, todayField } from '../base/dates/fields.js';
import { invalid, PathwiseError, unsupported } from '../base/errors.js';
import { finite, record } from '../base/fields.js';
import { type BlackScholes, blackScholesSchema } from '../models/black-scholes.js';
import { processOf } from '../models/index.js';
import { discountingOf, marketOf } from '../models/market/market.js';
import type { American } from '../payoffs/american.js';
import type { European } from '../payoffs/european.js';
import { contractOf, payoffSchema } from '../payoffs/index.js';
import { signOf } from '../payoffs/terms.js';
import { americanValue, isPlainAmerican, noAmericanFormula } from './american.js';
import { americanVolatility } from './american-inverse.js';
import { impliedDeviation } from './black-inverse.js';
import { paysCashBy } from './equity.js';
import { type FlatMarket, isFlat } from './flat-market.js';

const { volatility: _, ...modelFields } = blackScholesSchema.entries;
const quoteSchema = record({
  ...todayField,
  model: record(modelFields),
  payoff: payoffSchema,
  price: finite,
});

export type ImpliedVolatilityJob = v.InferInput<typeof quoteSchema>;

/** How far rounding can put a price below its intrinsic value, as a share of the larger leg. */
const ROUNDING = 4 * Number.EPSILON;

/** What one unit is worth at zero and at infinite volatility, and the volatility of a price between. */
interface Inverse {
  floor: number;
  ceiling: number;
  volatilityOf(price: number): number;
}

/** Parity turns the option into the one out of the money, which is all time value. */
function europeanInverse(model: BlackScholes, payoff: European | American): Inverse {
  const { type, maturity } = payoff;
  const market = marketOf(model);
  const discount = market.discount(maturity);
  const forward = discount * market.spot * Math.exp(market.carry(maturity));
  const strike = discount * payoff.strike;
  const distance = Math.abs(Math.log(strike / forward));
  if (!Number.isFinite(distance)) {
    throw new PathwiseError(
      'NUMERICAL',
      'The forward overflows: check the size of the rates and the maturity',
    );
  }
  const floor = Math.max(signOf(type) * (forward - strike), 0);
  return {
    floor,
    ceiling: type === 'call' ? forward : strike,
    volatilityOf: (price) =>
      impliedDeviation(distance, (price - floor) / Math.min(forward, strike)) / Math.sqrt(maturity),
  };
}

function americanInverse(still: BlackScholes, payoff: American): Inverse {
  const { ceiling } = europeanInverse(still, payoff);
  const floor = isFlat(still) && isPlainAmerican(payoff) ? americanValue(still, payoff) : undefined;
  if (floor === undefined) throw noAmericanFormula(still, payoff);
  return {
    floor,
    ceiling: Math.max(ceiling, payoff.type === 'call' ? still.spot : payoff.strike),
    volatilityOf: (price) => americanVolatility(still as FlatMarket, payoff, price),
  };
}

/**
 * The Black-Scholes volatility at which a European or American option, quantity included, is worth
 * `price`.
 */
export function impliedVolatility(job: ImpliedVolatilityJob): number {
  const { model, payoff, price } = parseDated(quoteSchema, job);
  const still = { ...model, volatility: 0 };
  contractOf(payoff, { model: still, process: processOf(still), field: 'payoff' });
  if (payoff.kind !== 'european' && payoff.kind !== 'american') {
    throw unsupported(
      'payoff.kind',
      `must be european or american to imply a volatility, received "${payoff.kind}"`,
    );
  }
  if (paysCashBy(model, payoff.maturity)) {
    throw unsupported(
      'model.cashDividends',
      'before maturity leave no formula to invert: use a dividend yield',
    );
  }
  for (const field of ['maturity', 'strike', 'quantity'] as const) {
    if (payoff[field] === 0)
      throw invalid(`payoff.${field}`, 'must not be 0: every volatility would give the same price');
  }

  // A later payment scales the price, as the quantity does.
  const { discount } = discountingOf(model.rate);
  const lag = payoff.paidAt === undefined ? 1 : discount(payoff.paidAt) / discount(payoff.maturity);
  const quantity = payoff.quantity * lag;
  const { floor, ceiling, volatilityOf } =
    payoff.kind === 'european' ? europeanInverse(still, payoff) : americanInverse(still, payoff);
  const slack = floor > 0 ? ROUNDING * ceiling : 0;
  const unitPrice = price / quantity;
  if (unitPrice < floor - slack || unitPrice >= ceiling) {
    const bounds = `${quantity * floor} (zero volatility) and ${quantity * ceiling} (infinite volatility)`;
    throw invalid(
      'price',
      `must lie between the no-arbitrage bounds, ${bounds}, received ${price}`,
    );
  }
  return unitPrice <= floor + slack ? 0 : volatilityOf(unitPrice);
}
