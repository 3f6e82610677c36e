// Continuously watched lookbacks under Black-Scholes. What the extreme gains beyond a level L is a
// European option struck at L, plus the paths that pass L and come back:
//   F s φ(z) (R(z) - R(z + δ)) / δ,  z = ∓d₁,  δ = ±2 log(F / S) / s,  s = σ√T,  R the Mills ratio.
// Source: Conze and Viswanathan, "Path dependent options: the case of lookback options" (1991).

import { normalCdf, normalDensity, scaledTail } from '../base/math/normal.js';
import type { Lookback } from '../payoffs/lookback.js';
import { signOf } from '../payoffs/terms.js';
import type { FlatMarket } from './flat-market.js';
import { lognormalValue, opposite, type Sign } from './terminal.js';

/** φ(z) (R(z) - R(z + δ)) / δ, by Taylor's series where a carry near zero would cancel. */
function millsSlope(z: number, shift: number): number {
  if (Math.abs(shift) * (1 + Math.abs(z)) > 0.25) {
    const shifted =
      z + shift > 0
        ? Math.exp((-z * z) / 2) * scaledTail(z + shift)
        : Math.exp(shift * (z + shift / 2)) * normalCdf(-z - shift);
    return (normalCdf(-z) - shifted) / shift;
  }
  // The nth coefficient is E[max(Z - z, 0)ⁿ] / n!, here with its power of δ folded in.
  let previous = normalCdf(-z);
  let term = normalDensity(z) - z * normalCdf(-z);
  let sum = term;
  for (let order = 2; order <= 16; order++) {
    [previous, term] = [-shift * term, (shift * (z * term) - shift * previous) / order];
    sum += term;
  }
  return sum;
}

/** The expected excess of the maximum (side 1) or minimum (side -1) beyond a level not yet passed. */
function overshoot(market: FlatMarket, maturity: number, side: Sign, level: number): number {
  const carry = (market.rate - market.dividend) * maturity;
  const forward = market.spot * Math.exp(carry);
  const deviation = market.volatility * Math.sqrt(maturity);
  const european = lognormalValue({ sign: side, forward, strike: level }, deviation ** 2);
  if (deviation < 1e-50 || level === 0) return european;
  const d1 = (Math.log(market.spot / level) + carry) / deviation + deviation / 2;
  return european + forward * deviation * millsSlope(-side * d1, (2 * side * carry) / deviation);
}

export function lookbackValue(market: FlatMarket, payoff: Lookback): number {
  const { strike, maturity, pastExtreme = market.spot } = payoff;
  const sign = signOf(payoff.type);
  const side = strike === 'floating' ? opposite(sign) : sign;
  const furthest = side > 0 ? Math.max : Math.min;
  const forward = market.spot * Math.exp((market.rate - market.dividend) * maturity);
  const level = furthest(market.spot, pastExtreme, strike === 'floating' ? market.spot : strike);
  const lockedIn = side * (level - (strike === 'floating' ? forward : strike));
  const payout = lockedIn + overshoot(market, maturity, side, level);
  return Math.exp(-market.rate * maturity) * Math.max(payout, 0);
}
