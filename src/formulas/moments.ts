// The exact mean and variance of each state of a model. A price with forward F has the mean F and
// the variance F² (E[(S / F)²] - 1), where independent jumps multiply the diffusion's second moment.

import { unsupported } from '../base/errors.js';
import type { ValidModel } from '../models/index.js';
import { integrateVariance } from '../models/market/curves.js';
import { marketOf } from '../models/market/market.js';
import { marginal } from '../models/multi-black-scholes.js';
import { type Equity, paysCashBy } from './equity.js';
import { hestonLogSecondMoment } from './heston.js';
import { jumpLogSecondMoment } from './jumps.js';
import { cirMoments, gaussianMoments, type MeanAndVariance } from './processes.js';

function priceMoments(model: Equity, time: number): MeanAndVariance {
  if (paysCashBy(model, time)) {
    throw unsupported(
      'model.cashDividends',
      'before that time leave no exact moments: use simulate, or a dividend yield',
    );
  }
  const mean = model.spot * Math.exp(marketOf(model).carry(time));
  const diffusion =
    'v0' in model
      ? hestonLogSecondMoment(model, time)
      : integrateVariance(model.volatility, 'model.volatility').to(time);
  const jumps = 'jumps' in model ? jumpLogSecondMoment(model.jumps, time) : 0;
  return { mean, variance: mean * (mean * Math.expm1(diffusion + jumps)) };
}

export function stateMoments(model: ValidModel, time: number): Record<string, MeanAndVariance> {
  switch (model.kind) {
    case 'brownian':
    case 'ornstein-uhlenbeck':
      return { X: gaussianMoments(model, time) };
    case 'cir':
      return { X: cirMoments(model, time) };
    case 'black-scholes':
    case 'merton':
      return { S: priceMoments(model, time) };
    case 'heston':
    case 'bates':
      return {
        S: priceMoments(model, time),
        v: cirMoments({ ...model, x0: model.v0, sigma: model.xi }, time),
      };
    case 'multi-black-scholes':
      return Object.fromEntries(
        model.assets.map((_, index) => [`S[${index}]`, priceMoments(marginal(model, index), time)]),
      );
    default:
      throw unsupported('model.kind', `${model.kind} has no moments in closed form: use simulate`);
  }
}
