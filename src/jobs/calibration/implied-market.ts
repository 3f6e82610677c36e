// The spot, the rate and the dividend yield that a model leaves out, from its calls and puts.
// American ones obey parity only once their premiums for early exercise are out, and those depend on
// the rates in turn, so the two are found together by iteration.
import { invalid, type Warning } from '../../base/errors.js';
import { medianOf } from '../../base/math/mean.js';
import { type Curve, integrateRate } from '../../models/market/curves.js';
import type { MarketFields } from '../../models/market/market.js';
import { expiriesOf, premiumAt, volatilityOf } from './expiry.js';
import { consensus, discountOf, type Gap } from './parity.js';
import { byMaturity, type PriceQuote } from './quotes.js';

interface Pair extends Gap {
  call: PriceQuote;
  put: PriceQuote;
  premiums: { call: number; put: number };
}

interface Line {
  maturity: number;
  pairs: Pair[];
}

export interface ImpliedMarket {
  market: MarketFields;
  warnings: Warning[];
}

/**
 * A maturity uses at most `most` pairs, whose call less put is within `straddles` times the price
 * of the straddle. Deep in the money an American put is worth its payoff whatever the rate, so
 * American pairs stay nearer to the money.
 */
const NEAR = { european: { most: 40, straddles: 2 }, american: { most: 10, straddles: 1 } };
const FEWEST_PAIRS = 4;
/** How far one maturity's rate is expected to lie from the others', and all of them from the carry. */
const RATE_SPREAD = 0.005;
const YIELD_SIZE = 0.02;
/** A rate that is known no better than this gets a warning. */
const VAGUE_RATE = 0.01;
/**
 * A greater carry between two maturities comes from a lump, such as a dividend, and says nothing
 * about the days before.
 */
const STEADY_CARRY = 0.3;
const MAX_ROUNDS = 40;
/** Of the premiums, as a share of the strike. */
const SETTLED = 1e-7;

function pairsNearTheMoney(quotes: readonly PriceQuote[]): Pair[] {
  const puts = new Map(quotes.flatMap((put) => (put.type === 'put' ? [[put.strike, put]] : [])));
  const pairs = quotes.flatMap((call): Pair[] => {
    const put = call.type === 'call' && puts.get(call.strike);
    if (!put) return [];
    puts.delete(call.strike);
    const spread = [call, put].reduce((sum, { spread: [bid, ask] = [0, 0] }) => sum + ask - bid, 0);
    const premiums = { call: 0, put: 0 };
    return [{ strike: call.strike, gap: call.price - put.price, spread, call, put, premiums }];
  });
  if (pairs.length <= FEWEST_PAIRS) return pairs;
  const { most, straddles } = NEAR[pairs[0].put.american ? 'american' : 'european'];
  const nearest = pairs
    .toSorted((a, b) => Math.abs(a.gap) - Math.abs(b.gap))
    .slice(0, FEWEST_PAIRS);
  const straddle = medianOf(nearest.map(({ call, put }) => call.price + put.price));
  const near = pairs.filter(
    (pair) => nearest.includes(pair) || Math.abs(pair.gap) <= straddles * straddle,
  );
  const stride = Math.ceil(near.length / most);
  return near.filter((_, i) => i % stride === 0);
}

function curveOf(times: number[], values: number[]): Curve {
  return times.length === 1 ? values[0] : { times, values };
}

/** How fast the forward grows, roughly: the rate, if there is no dividend. */
function carryOf(lines: readonly Line[]): number {
  const [first, last] = [lines[0], lines[lines.length - 1]];
  const [near, far] = [first, last].map(({ pairs }) =>
    consensus(pairs, ({ gap, strike }) => strike + gap),
  );
  return Math.log(far / near) / (last.maturity - first.maturity) || 0;
}

/** A short maturity's slope says little of its rate, which therefore leans on the others. */
function impliedRate(lines: readonly Line[]): { rate: Curve; error: number } | undefined {
  const rates = lines.flatMap(({ maturity, pairs }) => {
    const discount = discountOf(pairs);
    if (!discount) return [];
    const variance = (discount.error / (discount.value * maturity)) ** 2;
    return [{ maturity, rate: -Math.log(discount.value) / maturity, variance }];
  });
  if (rates.length === 0) return undefined;
  const weights = rates.map(({ variance }) => 1 / (variance + RATE_SPREAD ** 2));
  const precision = weights.reduce((sum, weight) => sum + weight, YIELD_SIZE ** -2);
  const carry = carryOf(lines);
  const common =
    carry + rates.reduce((sum, { rate }, i) => sum + weights[i] * (rate - carry), 0) / precision;
  const values = rates.map(
    ({ rate, variance }, i) => weights[i] * (rate * RATE_SPREAD ** 2 + common * variance),
  );
  const times = rates.map(({ maturity }) => maturity);
  return { rate: curveOf(times, values), error: precision ** -0.5 };
}

/**
 * Follows the forwards back to today. They are known far better than the rates, which serve only
 * where no two maturities lie far enough apart to show a steady carry.
 */
function impliedSpot(
  times: readonly number[],
  prepaid: readonly number[],
  discounts: readonly number[],
): number {
  const later = times.findIndex((time) => time >= 2 * times[0]);
  const [near, far] = [0, later].map((i) => prepaid[i] / discounts[i]);
  const carry = Math.log(far / near) / (times[later] - times[0]);
  return Math.abs(carry) <= STEADY_CARRY ? near * Math.exp(-carry * times[0]) : prepaid[0];
}

function marketOn(
  lines: readonly Line[],
  given: Partial<MarketFields>,
  field: string,
): ImpliedMarket {
  const times = lines.map(({ maturity }) => maturity);
  const factors = (curve: Curve, name: string): number[] =>
    times.map(integrateRate(curve, `${field}.${name}`).to).map((integral) => Math.exp(-integral));
  const averages = (values: readonly number[]): Curve => {
    if (!values.every((value) => value > 0 && value < Infinity))
      throw invalid(`${field}.quotes`, 'imply a forward below zero: check their types and strikes');
    return curveOf(
      times,
      values.map((value, i) => -Math.log(value) / times[i]),
    );
  };
  const kept = given.dividend === undefined ? undefined : factors(given.dividend, 'dividend');
  const onForwards = (spot: number, shares: readonly number[]): Curve =>
    averages(
      lines.map(({ pairs }, i) =>
        consensus(pairs, ({ gap, strike }) => (spot * shares[i] - gap) / strike),
      ),
    );
  if (given.spot !== undefined && kept)
    return {
      market: { ...given, rate: onForwards(given.spot, kept) } as MarketFields,
      warnings: [],
    };

  const found = given.rate === undefined ? impliedRate(lines) : { rate: given.rate, error: 0 };
  if (!found) throw missing(field, 'rate', 'two strikes of a maturity');
  const discounts = factors(found.rate, 'rate');
  const prepaid = lines.map(({ pairs }, i) =>
    consensus(pairs, ({ gap, strike }) => gap + discounts[i] * strike),
  );
  const spot = given.spot ?? (kept ? prepaid[0] / kept[0] : impliedSpot(times, prepaid, discounts));
  const rate = kept && given.rate === undefined ? onForwards(spot, kept) : found.rate;
  const dividend = given.dividend ?? averages(prepaid.map((value) => value / spot));
  const message = `Parity gives the rate only to within ${found.error.toPrecision(1)}. Give ${field}.rate.`;
  const warnings = found.error > VAGUE_RATE ? [{ code: 'fit', message }] : [];
  return { market: { spot, rate, dividend }, warnings };
}

function missing(field: string, name: string, needed: string): Error {
  const parity = `parity needs the prices of a call and a put at ${needed}`;
  return invalid(`${field}.${name}`, `is required, since the quotes do not give it: ${parity}`);
}

/** Takes the premiums under a market out of the gaps, and returns the greatest change. */
function removePremiums(lines: readonly Line[], market: MarketFields, field: string): number {
  const expiryAt = expiriesOf(market, field);
  let change = 0;
  for (const { maturity, pairs } of lines) {
    const expiry = expiryAt(maturity);
    for (const pair of pairs) {
      const { call, put, strike, premiums } = pair;
      const outside = strike < expiry.forward ? put : call;
      const volatility = volatilityOf(expiry, outside, outside.price - premiums[outside.type]);
      if (volatility === Infinity) continue;
      premiums.call = premiumAt(expiry, call, volatility);
      premiums.put = premiumAt(expiry, put, volatility);
      const gap = call.price - premiums.call - (put.price - premiums.put);
      change = Math.max(change, Math.abs(gap - pair.gap) / strike);
      pair.gap = gap;
    }
  }
  return change;
}

export function impliedMarket(
  { spot, rate, dividend }: Partial<MarketFields>,
  quotes: readonly PriceQuote[],
  field: string,
): ImpliedMarket {
  const lines = byMaturity(quotes)
    .map((group) => ({ maturity: group[0].maturity, pairs: pairsNearTheMoney(group) }))
    .filter(({ pairs }) => pairs.length > 0);
  if (spot !== undefined && rate !== undefined && (dividend !== undefined || lines.length === 0))
    return { market: { spot, rate, dividend: dividend ?? 0 }, warnings: [] };
  if (lines.length === 0) throw missing(field, spot === undefined ? 'spot' : 'rate', 'one strike');

  for (let round = 0; ; round++) {
    const implied = marketOn(lines, { spot, rate, dividend }, field);
    if (round === MAX_ROUNDS || removePremiums(lines, implied.market, field) < SETTLED)
      return implied;
  }
}
