import type { BlackScholes } from '../models/black-scholes.js';

/** Black-Scholes with constant coefficients, which the formulas for continuous schedules need. */
export interface FlatMarket {
  spot: number;
  rate: number;
  dividend: number;
  volatility: number;
}

export function isFlat(model: BlackScholes): model is BlackScholes & FlatMarket {
  return [model.rate, model.dividend, model.volatility].every((curve) => typeof curve === 'number');
}
