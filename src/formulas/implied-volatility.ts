// Black's formula solved for the volatility. Parity first turns the option into the one out of the
// money, which is all time value. Bisecting the logarithm then reaches full precision in about 60
// evaluations, from any price: Newton's method saves microseconds and needs guards in both tails.

import type * as v from 'valibot';
import { parseDated, todayField } from '../base/dates/fields.js';
import { invalid, PathwiseError, unsupported } from '../base/errors.js';
import { finite, record } from '../base/fields.js';
import { blackScholesSchema } from '../models/black-scholes.js';
import { processOf } from '../models/index.js';
import { marketOf } from '../models/market/market.js';
import { contractOf, payoffSchema } from '../payoffs/index.js';
import { signOf } from '../payoffs/terms.js';
import { paysCashBy } from './equity.js';
import { lognormalValue } from './terminal.js';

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

/** The deviation of log S at which the option out of the money is worth `timeValue`. */
function impliedDeviation(forward: number, strike: number, timeValue: number): number {
  const terms = { sign: strike >= forward ? 1 : -1, forward, strike } as const;
  let low = 1e-20;
  let high = 100;
  for (;;) {
    const middle = Math.sqrt(low * high);
    if (middle <= low || middle >= high) return middle;
    if (lognormalValue(terms, middle ** 2) < timeValue) low = middle;
    else high = middle;
  }
}

/** The Black-Scholes volatility at which a European option, quantity included, is worth `price`. */
export function impliedVolatility(job: ImpliedVolatilityJob): number {
  const { model, payoff, price } = parseDated(quoteSchema, job);
  const still = { ...model, volatility: 0 };
  contractOf(payoff, { model: still, process: processOf(still), field: 'payoff' });
  if (payoff.kind !== 'european') {
    throw unsupported(
      'payoff.kind',
      `must be european to imply a volatility, received "${payoff.kind}"`,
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

  const { type, maturity, quantity } = payoff;
  const market = marketOf(model);
  const discount = market.discount(maturity);
  const forward = discount * market.spot * Math.exp(market.carry(maturity));
  const strike = discount * payoff.strike;
  if (!Number.isFinite(Math.log(strike / forward))) {
    throw new PathwiseError(
      'NUMERICAL',
      'The forward overflows: check the size of the rates and the maturity',
    );
  }
  const floor = Math.max(signOf(type) * (forward - strike), 0);
  const ceiling = type === 'call' ? forward : strike;
  const slack = floor > 0 ? ROUNDING * ceiling : 0;
  const unitPrice = price / quantity;
  if (unitPrice < floor - slack || unitPrice >= ceiling) {
    const bounds = `${quantity * floor} (zero volatility) and ${quantity * ceiling} (infinite volatility)`;
    throw invalid(
      'price',
      `must lie between the no-arbitrage bounds, ${bounds}, received ${price}`,
    );
  }
  if (unitPrice <= floor + slack) return 0;
  return impliedDeviation(forward, strike, unitPrice - floor) / Math.sqrt(maturity);
}
