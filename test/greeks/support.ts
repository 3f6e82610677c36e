import { expect } from 'vitest';
import { analytic, greeks } from '../../src/index.js';
import { expectEstimate } from '../support.js';

export const STANDARD = ['delta', 'gamma', 'vega', 'rho', 'theta'];

export const pair = (correlation: number) => ({
  kind: 'multi-black-scholes',
  rate: 0.05,
  assets: [
    { spot: 100, volatility: 0.2 },
    { spot: 95, volatility: 0.3, dividend: 0.02 },
  ],
  correlation: [
    [1, correlation],
    [correlation, 1],
  ],
});
export const exchange = { kind: 'spread', type: 'call', strike: 0, maturity: 1 };

function keysOf(model, name: string): string[] {
  if (name.startsWith('model.')) return name.match(/\w+/g).slice(1);
  const [greek, asset] = name.match(/\w+/g);
  if (greek === 'rho') return ['rate'];
  if (asset) return ['assets', asset, greek === 'vega' ? 'volatility' : 'spot'];
  const candidates = greek === 'vega' ? ['volatility', 'v0', 'sigma'] : ['spot', 'x0'];
  return candidates.filter((key) => key in model);
}

/** The job with what the Greek is a derivative by moved, written apart from the library's own. */
export function moved(job, name: string, offset: number) {
  const { model, payoff } = structuredClone({ model: job.model, payoff: job.payoff });
  if (name === 'theta') {
    const factor = 1 - offset / payoff.maturity;
    const stretch = (dates) => (Array.isArray(dates) ? dates.map((date) => date * factor) : dates);
    for (const key of ['fixings', 'monitoring'])
      if (payoff[key]) payoff[key] = stretch(payoff[key]);
    for (const event of payoff.events ?? []) event.at = stretch(event.at);
    payoff.maturity -= offset;
    return { model, payoff };
  }
  const keys = keysOf(model, name);
  const last = keys.pop();
  const holder = keys.reduce((inner, key) => inner[key], model);
  const value = holder[last];
  if (name === 'vega' && last === 'v0') holder.v0 = (Math.sqrt(value) + offset) ** 2;
  else if (typeof value === 'number') holder[last] += offset;
  else value.values = value.values.map((level) => level + offset);
  if (keys[0] === 'correlation') model.correlation[last][keys[1]] = holder[last];
  return { model, payoff };
}

/** By differences of a closed form, to one side where the other is no valid job. */
export function exactGreek(job, name: string, formula = analytic): number {
  const bySpot = /^(delta|gamma)/.test(name) && !('x0' in job.model);
  const step = bySpot ? 1e-2 : 1e-4 * Math.min(1, job.payoff.maturity);
  const at = (steps: number): number => formula(moved(job, name, steps * step));
  if (name.startsWith('gamma')) return (at(1) - 2 * at(0) + at(-1)) / step ** 2;
  const isValid = (side: number): boolean => {
    try {
      return Number.isFinite(at(side));
    } catch {
      return false;
    }
  };
  const sides = [1, -1].filter(isValid);
  const slopes = sides.map((side) => (4 * at(side) - 3 * at(0) - at(2 * side)) / (2 * side * step));
  return slopes.reduce((sum, slope) => sum + slope) / slopes.length;
}

interface Bounds {
  /** On the standard error, relative to the Greek. */
  cap: number;
  /** For the bias of the scheme, likewise. */
  slack?: number;
  truth?(name: string): number;
}

/** Runs the job, holds every Greek to its closed form, and gives the methods used. */
export async function expectGreeks(job, { cap, slack = 1e-5, truth }: Bounds) {
  const result = await greeks({ paths: 2 ** 16, ...job });
  const entries = Object.entries(result.greeks);
  expect(entries.length).toBeGreaterThan(0);
  for (const [name, greek] of entries) {
    const exact = truth ? truth(name) : exactGreek(job, name);
    try {
      expectEstimate(greek, exact, cap * Math.abs(exact) + 1e-6, slack * Math.abs(exact) + 1e-6);
    } catch (error) {
      throw new Error(`${name} by ${greek.method}: ${error.message}`);
    }
  }
  return Object.fromEntries(entries.map(([name, { method }]) => [name, method]));
}
