// From a model's quotes to its market, and to the targets of its fit.
import { invalid, overLimit, type Warning } from '../../base/errors.js';
import { meanOf } from '../../base/math/mean.js';
import type { MarketFields } from '../../models/market/market.js';
import { type Expiry, expiriesOf, premiumOf, volatilityOf } from './expiry.js';
import { impliedMarket } from './implied-market.js';
import { weigh } from './precision.js';
import {
  byMaturity,
  hasPrice,
  type PriceQuote,
  readQuote,
  type Skipped,
  type UsableQuote,
} from './quotes.js';
import type { ValidQuotedModel } from './schema.js';
import type { Slice, Target } from './slices.js';

export interface Observed {
  market: MarketFields;
  slices: Slice[];
  /** Those of all the slices, in their order. */
  targets: Target[];
  skipped: Skipped[];
  warnings: Warning[];
}

const MAX_MATURITIES = 500;
/** With so many quotes out of the money on a wing, those in the money add only their noise. */
const ENOUGH_FOR_A_WING = 3;

type Implied = Pick<Target, 'volatility' | 'spread' | 'rounding'>;

function implied(expiry: Expiry, quote: PriceQuote, tick: number): Implied | string {
  const premium = premiumOf(expiry, quote);
  if (premium === undefined) return 'its price is no more than exercising it would give';
  const { price, spread = [price - tick, price + tick] } = quote;
  const [volatility, low, high] = [price, ...spread].map((value) =>
    volatilityOf(expiry, quote, value - premium),
  );
  if (volatility === 0) return 'its price is no more than its intrinsic value';
  if (high === Infinity) return 'its price is more than any volatility gives';
  return quote.spread ? { volatility, spread: [low, high] } : { volatility, rounding: high - low };
}

/** The least price of a chain is its tick, if several quotes stand at about that price. */
function tickOf(quotes: readonly PriceQuote[]): number {
  const [least, , third] = Float64Array.from(quotes, ({ price }) => price).sort();
  return third < 1.01 * least ? least : 0;
}

/** The quotes in the money that add nothing, because quotes out of the money cover their strikes. */
function redundant(quotes: readonly PriceQuote[], forward: number): PriceQuote[] {
  return (['call', 'put'] as const).flatMap((outside) => {
    const wing = quotes.filter(({ strike }) => outside === (strike < forward ? 'put' : 'call'));
    const covered = new Set(wing.flatMap(({ type, strike }) => (type === outside ? strike : [])));
    return wing.filter(
      ({ type, strike }) =>
        type !== outside && (covered.size >= ENOUGH_FOR_A_WING || covered.has(strike)),
    );
  });
}

function noneUsable(field: string, skipped: readonly Skipped[]): Error {
  const why = skipped.length > 0 ? `. The first is skipped because ${skipped[0].reason}` : '';
  return invalid(`${field}.quotes`, `must hold a usable quote with a weight above 0${why}`);
}

/** `field` is where the model stands in the job. */
export function observe(model: ValidQuotedModel, field: string): Observed {
  const usable: UsableQuote[] = [];
  const skipped: Skipped[] = [];
  for (const [index, quote] of model.quotes.entries()) {
    const read = readQuote(quote, index, `${field}.quotes[${index}]`);
    if ('reason' in read) skipped.push(read);
    else usable.push(read);
  }
  const groups = byMaturity(usable);
  if (groups.length === 0) throw noneUsable(field, skipped);
  if (groups.length > MAX_MATURITIES) {
    const problem = `must be within the limit of ${MAX_MATURITIES} maturities`;
    throw overLimit(`${field}.quotes`, `${problem}, received ${groups.length}`);
  }

  const weighty = usable.filter(({ weight }) => weight > 0);
  const { market, warnings } = impliedMarket(model, weighty.filter(hasPrice), field);
  const expiryAt = expiriesOf(market, field);
  const meanWeight = meanOf(weighty.map(({ weight }) => weight));
  const tick = tickOf(usable.filter(hasPrice));

  const slices = groups.flatMap((group): Slice[] => {
    const [{ maturity }] = group;
    const expiry = expiryAt(maturity);
    const { forward } = expiry;
    const inside = new Set<UsableQuote>(redundant(group.filter(hasPrice), forward));
    const impliedBy = (quote: UsableQuote): Implied | string => {
      if (!(forward > 0 && forward < Infinity)) return 'its forward overflows';
      if (inside.has(quote))
        return 'it is in the money, and quotes out of the money cover its wing';
      return hasPrice(quote) ? implied(expiry, quote, tick) : { volatility: quote.volatility };
    };
    const targets = group.flatMap((quote): Target[] => {
      const { index, strike, weight } = quote;
      const found = impliedBy(quote);
      if (typeof found === 'string') {
        skipped.push({ index, reason: found });
        return [];
      }
      const level = Math.log(strike / forward);
      return [{ index, maturity, strike, level, weight: weight / meanWeight, ...found }];
    });
    return targets.length > 0 ? [{ maturity, forward, targets }] : [];
  });
  skipped.sort((a, b) => a.index - b.index);
  const targets = slices.flatMap((slice) => slice.targets);
  if (!targets.some(({ weight }) => weight > 0)) throw noneUsable(field, skipped);
  weigh(slices);
  return { market, slices, targets, skipped, warnings };
}
