// Payoffs and models with closed forms that move with a given one, for use as controls.

import type { BlackScholes } from '../../models/black-scholes.js';
import type { ValidModel } from '../../models/index.js';
import { integrateVariance } from '../../models/market/curves.js';
import { expectedTotalVariance } from '../../models/schemes/square-root.js';
import type { Asian } from '../../payoffs/asian.js';
import type { European } from '../../payoffs/european.js';
import type { ValidPayoff } from '../../payoffs/index.js';

function startOf(model: ValidModel): number {
  const fields = model as { spot?: number; x0?: number; assets?: { spot: number }[] };
  return fields.spot ?? fields.x0 ?? fields.assets?.[0].spot ?? 0;
}

export function europeanLike(model: ValidModel, payoff: ValidPayoff): European {
  const terms = payoff as {
    type?: 'call' | 'put';
    strike?: unknown;
    barrier?: number;
    direction?: string;
  };
  const level = typeof terms.strike === 'number' ? terms.strike : terms.barrier;
  return {
    kind: 'european',
    type: terms.type ?? (terms.direction === 'down' ? 'put' : 'call'),
    strike: level !== undefined && level >= 0 ? level : startOf(model),
    maturity: payoff.maturity,
    quantity: 1,
  };
}

/** Past fixings of an arithmetic average only move the strike, which a geometric one would blur. */
export function geometricLike(payoff: ValidPayoff): Asian | undefined {
  if (payoff.kind !== 'asian') return undefined;
  const { fixings, pastFixings = [], strike } = payoff;
  const count = typeof fixings === 'object' ? fixings.length : fixings;
  if (count === 0) return undefined;
  const like = { ...payoff, average: 'geometric', quantity: 1 } as const;
  if (payoff.average === 'geometric' || count === 'continuous') return like;
  if (strike === 'floating')
    return { ...like, pastFixings: pastFixings.filter((past) => past > 0) };
  const owed = pastFixings.reduce((rest, past) => rest + strike - past, 0);
  return { ...like, pastFixings: [], strike: Math.max(0, strike + owed / count) };
}

export interface Shadow {
  /** Exact, and driven by the model's own factors. */
  simulated: ValidModel;
  /** The same law. */
  equivalent: BlackScholes;
  curved: boolean;
}

function typicalVariance(model: ValidModel, maturity: number): number {
  if ('v0' in model) return expectedTotalVariance(model, maturity) / maturity;
  if ('volatility' in model)
    return integrateVariance(model.volatility, 'model').to(maturity) / maturity;
  const { surface } = model as { surface?: { volatilities: readonly (readonly number[])[] } };
  const middles = surface?.volatilities.map((row) => row[row.length >> 1] ** 2) ?? [0];
  return middles.reduce((a, b) => a + b) / middles.length;
}

/** The model with its variance held at a typical level, and with no jumps or cash dividends. */
export function shadowOf(model: ValidModel, maturity: number): Shadow | undefined {
  if (!('spot' in model)) return undefined;
  const { spot, rate, dividend } = model;
  const market = { spot, rate, dividend };
  const variance = maturity > 0 ? Math.max(0, typicalVariance(model, maturity)) : 0;
  const equivalent = { kind: 'black-scholes', ...market, volatility: Math.sqrt(variance) } as const;
  const frozen = { v0: variance, theta: variance, kappa: 0, xi: 0 };
  return {
    simulated:
      'rho' in model ? { kind: 'heston', ...market, ...frozen, rho: model.rho } : equivalent,
    equivalent,
    curved: typeof rate !== 'number' || typeof dividend !== 'number',
  };
}
