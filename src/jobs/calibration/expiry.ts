// The market as one maturity sees it, and the implied volatility of a price there.
import { americanValue } from '../../formulas/american.js';
import { americanVolatility } from '../../formulas/american-inverse.js';
import { impliedDeviation } from '../../formulas/black-inverse.js';
import { lognormalValue } from '../../formulas/terminal.js';
import { integrateRate } from '../../models/market/curves.js';
import type { MarketFields } from '../../models/market/market.js';
import { signOf } from '../../payoffs/terms.js';
import type { PriceQuote } from './quotes.js';

export interface Expiry {
  spot: number;
  /** The averages up to the maturity. */
  rate: number;
  dividend: number;
  discount: number;
  forward: number;
}

/** `field` is where the model stands in the job. */
export function expiriesOf(market: MarketFields, field: string): (maturity: number) => Expiry {
  const { spot } = market;
  const rates = integrateRate(market.rate, `${field}.rate`);
  const dividends = integrateRate(market.dividend, `${field}.dividend`);
  return (maturity) => {
    const [interest, paid] = [rates.to(maturity), dividends.to(maturity)];
    return {
      spot,
      rate: interest / maturity,
      dividend: paid / maturity,
      discount: Math.exp(-interest),
      forward: spot * Math.exp(interest - paid),
    };
  };
}

/** Of a European price. It is 0 at or below the intrinsic value, and Infinity past the greatest. */
export function volatilityOf(expiry: Expiry, quote: PriceQuote, price: number): number {
  const { discount, forward } = expiry;
  const { type, strike, maturity } = quote;
  const intrinsic = Math.max(signOf(type) * (forward - strike), 0);
  const share = (price / discount - intrinsic) / Math.min(forward, strike);
  // Deep in the money, a smaller time value is the rounding of the price.
  if (share <= (1e-12 * intrinsic) / Math.min(forward, strike)) return 0;
  if (share >= 1) return Infinity;
  return impliedDeviation(Math.abs(Math.log(strike / forward)), share) / Math.sqrt(maturity);
}

/** The formula does not cover two negative rates, so both are raised alike until one is zero. */
function coveredRates({
  spot,
  rate,
  dividend,
}: Expiry): Pick<Expiry, 'spot' | 'rate' | 'dividend'> {
  const shift = Math.min(Math.max(rate, dividend), 0);
  return { spot, rate: rate - shift, dividend: dividend - shift };
}

/** What the right to exercise early adds to a quote's option, at a volatility. */
export function premiumAt(expiry: Expiry, quote: PriceQuote, volatility: number): number {
  if (!quote.american) return 0;
  const { type, strike, maturity } = quote;
  const { spot, rate, dividend } = coveredRates(expiry);
  const terms = { sign: signOf(type), forward: expiry.forward, strike };
  const european = Math.exp(-rate * maturity) * lognormalValue(terms, volatility ** 2 * maturity);
  return (americanValue({ spot, rate, dividend, volatility }, quote) as number) - european;
}

/** The same at the quote's own volatility. Undefined if it is worth no more than exercising. */
export function premiumOf(expiry: Expiry, quote: PriceQuote): number | undefined {
  if (!quote.american) return 0;
  const rates = coveredRates(expiry);
  const least = americanValue({ ...rates, volatility: 0 }, quote) as number;
  if (quote.price <= least * (1 + 1e-9)) return undefined;
  return premiumAt(expiry, quote, americanVolatility(rates, quote, quote.price));
}
