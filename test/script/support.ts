import { type Model, priceSync } from '../../src/index.js';
import { blackScholes } from '../support.js';

/** A script of one event at time 1. */
export function oneEvent(text: string, rest = {}) {
  return { kind: 'script', maturity: 1, events: [{ at: 1, do: text }], ...rest } as const;
}

/** A spot that is always 100, with no discounting. */
export const still = { ...blackScholes, rate: 0, volatility: 0 };

export function plainPrice(payoff, model: Model = blackScholes, rest = {}) {
  return priceSync({ model, payoff, paths: 1024, varianceReduction: 'none', ...rest });
}

export function scalarSde(initial: number, drift: string, diffusion: string, rest = {}) {
  return { kind: 'sde', state: { X: { initial, drift, diffusion } }, ...rest } as const;
}

export const SCHEMES = ['euler', 'milstein', 'runge-kutta', 'implicit-euler'] as const;
