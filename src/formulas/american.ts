// American calls and puts under flat Black-Scholes. A put is the European one, plus the interest on
// the strike less the dividends that it earns while the spot is below the exercise boundary B:
//   premium = ∫ r K exp(-rt) Φ(-d₋(t, S / B)) - q S exp(-qt) Φ(-d₊(t, S / B)) dt.
// A call is the put with spot and strike, and rate and yield, changing places.
// Sources: Kim, "The analytic valuation of American options" (1990); McDonald and Schroder (1998).

import { type PathwiseError, unsupported } from '../base/errors.js';
import type { BlackScholes } from '../models/black-scholes.js';
import type { American } from '../payoffs/american.js';
import { putBoundary } from './exercise-boundary.js';
import type { FlatMarket } from './flat-market.js';
import { integrate } from './quadrature.js';
import { quickNormalCdf } from './quick-normal.js';
import { lognormalValue } from './terminal.js';

export type AmericanTerms = Pick<American, 'type' | 'strike' | 'maturity'>;

/** So small that the formula gives its limit at zero, yet safe to divide by. */
const MIN_VOLATILITY = 1e-9;
/** Of the premium's integral, as a share of the strike. */
const TOLERANCE = 1e-9;

/** One option on the spot itself, to be exercised at any time. */
export function isPlainAmerican({ exercises, of, weights }: American): boolean {
  return exercises === undefined && of === undefined && weights === undefined;
}

function putValue(market: FlatMarket, strike: number, maturity: number): number | undefined {
  const { spot, rate, dividend } = market;
  const volatility = Math.max(market.volatility, MIN_VOLATILITY);
  const forward = spot * Math.exp(-dividend * maturity);
  const terms = { sign: -1, forward, strike: strike * Math.exp(-rate * maturity) } as const;
  if (maturity === 0 || spot * strike === 0)
    return Math.max(strike - spot, terms.strike - forward, 0);
  const european = lognormalValue(terms, market.volatility ** 2 * maturity);
  if (rate <= Math.min(dividend, 0)) return european;
  if (rate < 0) return undefined;

  const boundary = putBoundary({ rate, dividend, volatility }, maturity);
  const moneyness = Math.log(spot / strike);
  if (moneyness <= boundary(maturity)) return strike - spot;
  const drift = rate - dividend - volatility ** 2 / 2;
  const earned = (angle: number): number => {
    const sin = Math.sin(angle);
    const time = maturity * sin * sin;
    const deviation = volatility * Math.sqrt(time);
    const distance =
      (moneyness - boundary(Math.max(maturity - time, 0)) + drift * time) / deviation;
    const interest = rate * Math.exp(-rate * time) * quickNormalCdf(-distance);
    const lost =
      dividend * Math.exp(moneyness - dividend * time) * quickNormalCdf(-distance - deviation);
    return (interest - lost) * maturity * Math.sin(2 * angle);
  };
  const premium = strike * integrate(earned, Math.PI / 2, TOLERANCE);
  return Math.max(european + Math.max(premium, 0), strike - spot);
}

/** Undefined where exercise pays only between two boundaries, as it can when both rates are negative. */
export function americanValue(market: FlatMarket, terms: AmericanTerms): number | undefined {
  const { spot, rate, dividend, volatility } = market;
  const { type, strike, maturity } = terms;
  return type === 'put'
    ? putValue(market, strike, maturity)
    : putValue({ spot: strike, rate: dividend, dividend: rate, volatility }, spot, maturity);
}

/** Names the field that keeps the formula from this option. */
export function noAmericanFormula(model: BlackScholes, payoff: American): PathwiseError {
  const term = (['exercises', 'of', 'weights'] as const).find((key) => payoff[key] !== undefined);
  if (term) {
    const covered = 'covers exercise at any time, on the spot itself';
    return unsupported(
      `payoff.${term}`,
      `leaves no closed form: use price. The formula ${covered}`,
    );
  }
  const curve = (['rate', 'dividend', 'volatility'] as const).find(
    (key) => typeof model[key] !== 'number',
  );
  if (curve)
    return unsupported(
      `model.${curve}`,
      'must be flat for an american to have a formula: use price',
    );
  const [lower, higher] = payoff.type === 'put' ? ['dividend', 'rate'] : ['rate', 'dividend'];
  return unsupported(
    'model.rate',
    `and the dividend are negative, with the ${lower} below the ${higher}. An american ${payoff.type} then has two exercise boundaries, and no formula: use price`,
  );
}
