// What each quote says, or why it says nothing.
import { invalid } from '../../base/errors.js';
import type { OptionType } from '../../payoffs/terms.js';
import type { ValidQuote } from './schema.js';

export interface Skipped {
  /** In `model.quotes`. */
  index: number;
  reason: string;
}

interface Terms {
  index: number;
  maturity: number;
  strike: number;
  weight: number;
}

export interface VolatilityQuote extends Terms {
  volatility: number;
}

export interface PriceQuote extends Terms {
  type: OptionType;
  american: boolean;
  /** The middle of the spread, if there is one. */
  price: number;
  spread: readonly [bid: number, ask: number] | undefined;
}

export type UsableQuote = VolatilityQuote | PriceQuote;

/** No market has traded at 1,000%, so such a figure is in percent. */
const MAX_VOLATILITY = 10;

export function hasPrice(quote: UsableQuote): quote is PriceQuote {
  return 'price' in quote;
}

/** A spread comes before a price, which may be stale, and both before a vendor's volatility. */
export function readQuote(quote: ValidQuote, index: number, field: string): UsableQuote | Skipped {
  const { maturity, strike, type, volatility, price, bid, ask, weight = 1 } = quote;
  const terms = { index, maturity, strike, weight };
  const skip = (reason: string): Skipped => ({ index, reason });
  const priced = (middle: number, spread?: [number, number]): PriceQuote => {
    if (!type) throw invalid(`${field}.type`, 'is required with a price, a bid or an ask');
    return { ...terms, type, american: quote.exercise === 'american', price: middle, spread };
  };

  if ([volatility, price, bid, ask].every((value) => value === undefined))
    throw invalid(field, 'must have a volatility, a price, or a bid and an ask');
  if (maturity <= 0) return skip('it has expired');
  if (ask !== undefined && ask > 0) {
    if (bid === undefined || bid <= 0) return skip('it has no bid');
    return bid > ask ? skip('its bid is above its ask') : priced((bid + ask) / 2, [bid, ask]);
  }
  if (bid !== undefined && bid > 0) return skip('it has no ask');
  if (price !== undefined && price > 0) return priced(price);
  if (volatility === undefined || volatility <= 0)
    return skip(`it has no ${volatility === undefined ? 'price' : 'volatility'} above zero`);
  if (volatility > MAX_VOLATILITY) {
    const problem = `must be at most ${MAX_VOLATILITY}, received ${volatility}: write 20% as 0.2`;
    throw invalid(`${field}.volatility`, problem);
  }
  return { ...terms, volatility };
}

/** The quotes of each maturity, from the first to the last, in order of strike. */
export function byMaturity<Item extends Terms>(quotes: readonly Item[]): Item[][] {
  const groups: Item[][] = [];
  for (const quote of quotes.toSorted((a, b) => a.maturity - b.maturity || a.strike - b.strike)) {
    if (groups.at(-1)?.[0].maturity === quote.maturity) groups[groups.length - 1].push(quote);
    else groups.push([quote]);
  }
  return groups;
}
