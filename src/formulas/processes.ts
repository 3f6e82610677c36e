// The mean and variance of the one-factor processes, and options on those that are normal.
// Sources: Bachelier (1900); Uhlenbeck and Ornstein (1930); Cox, Ingersoll and Ross (1985).

import type { Brownian } from '../models/brownian.js';
import { discountingOf } from '../models/market/market.js';
import { type OrnsteinUhlenbeck, revertingMean } from '../models/ornstein-uhlenbeck.js';
import { decayIntegral } from '../models/schemes/square-root.js';
import { bachelier } from '../payoffs/black.js';
import type { Digital } from '../payoffs/digital.js';
import type { European } from '../payoffs/european.js';
import { signOf } from '../payoffs/terms.js';

export interface MeanAndVariance {
  mean: number;
  variance: number;
}

type Gaussian = Brownian | OrnsteinUhlenbeck;

export function gaussianMoments(model: Gaussian, time: number): MeanAndVariance {
  const { x0, sigma } = model;
  if (model.kind === 'brownian')
    return { mean: x0 + model.drift * time, variance: sigma ** 2 * time };
  return {
    mean: revertingMean(model, time),
    variance: sigma ** 2 * decayIntegral(2 * model.kappa, time),
  };
}

export function cirMoments(
  { x0, kappa, theta, sigma }: { x0: number; kappa: number; theta: number; sigma: number },
  time: number,
): MeanAndVariance {
  const kept = x0 * Math.exp(-kappa * time);
  const gained = -theta * Math.expm1(-kappa * time);
  return {
    mean: kept + gained,
    variance: sigma ** 2 * decayIntegral(kappa, time) * (kept + gained / 2),
  };
}

export function gaussianValue(model: Gaussian, payoff: European | Digital): number {
  const { mean, variance } = gaussianMoments(model, payoff.maturity);
  const discount = discountingOf(model.rate).discount(payoff.maturity);
  const sign = signOf(payoff.type);
  const moneyness = sign * (mean - payoff.strike);
  const odds = bachelier(moneyness, Math.sqrt(variance));
  const [probability, timeValue] = [odds.probability, odds.timeValue].map(Number);
  if (payoff.kind === 'european')
    return discount * Math.max(moneyness * probability + timeValue, 0);
  return (
    discount *
    (payoff.pays === 'cash' ? payoff.cash * probability : mean * probability + sign * timeValue)
  );
}
