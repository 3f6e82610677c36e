// The Greeks of a European option under flat Black-Scholes. With A = S exp(-qT) Φ(±d₊) and
// C = K exp(-rT) Φ(±d₋), the option is worth ±(A - C), and every slope is made of those and of φ(d₊).
// Source: Merton, "Theory of rational option pricing" (1973).

import { normalCdf, normalDensity } from '../base/math/normal.js';
import type { European } from '../payoffs/european.js';
import { signOf } from '../payoffs/terms.js';
import type { FlatMarket } from './flat-market.js';

/** Each is per unit, and means what it does in `greeks`. */
export interface AnalyticGreeks {
  value: number;
  delta: number;
  gamma: number;
  vega: number;
  rho: number;
  theta: number;
}

/** Quantity included. The volatility, the maturity and the strike must be above zero. */
export function blackGreeks(market: FlatMarket, payoff: European): AnalyticGreeks {
  const { spot, rate, dividend, volatility } = market;
  const { strike, maturity, quantity } = payoff;
  const sign = signOf(payoff.type);
  const deviation = volatility * Math.sqrt(maturity);
  const distance =
    (Math.log(spot / strike) + (rate - dividend) * maturity) / deviation + deviation / 2;
  const held = quantity * spot * Math.exp(-dividend * maturity);
  const owed = quantity * strike * Math.exp(-rate * maturity);
  const asset = sign * held * normalCdf(sign * distance);
  const cash = sign * owed * normalCdf(sign * (distance - deviation));
  const density = held * normalDensity(distance);
  return {
    value: asset - cash,
    delta: asset / spot,
    gamma: density / (spot * spot * deviation),
    vega: density * Math.sqrt(maturity),
    rho: cash * maturity,
    theta: dividend * asset - rate * cash - (density * deviation) / (2 * maturity),
  };
}
