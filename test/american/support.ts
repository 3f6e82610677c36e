import fc from 'fast-check';
import { expect } from 'vitest';
import { expectEstimate } from '../support.js';

/** Longstaff and Schwartz's first case. */
export const model = { kind: 'black-scholes', spot: 36, rate: 0.06, volatility: 0.2 } as const;
export const anyTimePut = { kind: 'american', type: 'put', strike: 40, maturity: 1 } as const;
export const put = { ...anyTimePut, exercises: 10 } as const;

export const jumps = { intensity: 0.5, mean: -0.1, volatility: 0.2 } as const;

export function assets(count: number, rho = 0.3) {
  const each = <Entry>(entry: (i: number) => Entry) =>
    Array.from({ length: count }, (_, i) => entry(i));
  return {
    kind: 'multi-black-scholes',
    rate: 0.05,
    assets: each((i) => ({
      spot: 100 - 5 * i,
      volatility: 0.2 + 0.05 * i,
      dividend: 0.08 - 0.02 * i,
    })),
    correlation: each((i) => each((j) => (i === j ? 1 : rho))),
  } as const;
}

/** Within 0.3% from below and not above, beyond its error. `cap` and `error` are as in the data. */
export function expectLowerEstimate(estimate, truth: number, cap: number, error = 0) {
  expectEstimate(estimate, truth, cap * truth, 0.003 * truth + error);
  expect(estimate.value).toBeLessThanOrEqual(truth + 4.5 * estimate.stdError + error);
}

/** A Bermudan put under Black-Scholes on a trinomial lattice, with its delta and gamma. */
export function lattice({ spot, rate, volatility }, { strike, maturity, exercises }) {
  const between = Math.ceil(4000 / exercises);
  const dt = maturity / (exercises * between);
  const dx = volatility * Math.sqrt(3 * dt);
  const middle = Math.ceil((6 * volatility * Math.sqrt(maturity)) / dx);
  const drift = ((rate - volatility ** 2 / 2) * dt) / dx;
  const spread = 1 / 3 + drift ** 2;
  const paid = Float64Array.from({ length: 2 * middle + 1 }, (_, i) =>
    Math.max(strike - spot * Math.exp((i - middle) * dx), 0),
  );
  let [later, now] = [paid.slice(), paid.slice()];
  for (let step = exercises * between - 1; step >= 0; step--) {
    const exercisable = step > 0 && step % between === 0;
    for (let i = 1; i < 2 * middle; i++) {
      const moved = ((spread + drift) * later[i + 1] + (spread - drift) * later[i - 1]) / 2;
      const kept = Math.exp(-rate * dt) * (moved + (1 - spread) * later[i]);
      now[i] = exercisable ? Math.max(kept, paid[i]) : kept;
    }
    [later, now] = [now, later];
  }
  const [down, value, up] = later.subarray(middle - 1, middle + 2);
  const slope = (up - down) / (2 * dx);
  const bend = (up - 2 * value + down) / dx ** 2;
  return { value, delta: slope / spot, gamma: (bend - slope) / spot ** 2 };
}

export const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((i) => min + ((max - min) * i) / 1000);

/** Exercise at any time under Black-Scholes: the mean of binomial trees of 2,000 and 2,001 steps. */
export function tree({ spot, rate, dividend = 0, volatility }, { type, strike, maturity }) {
  const sign = type === 'call' ? 1 : -1;
  const on = (steps: number) => {
    const dt = maturity / steps;
    const up = Math.exp(volatility * Math.sqrt(dt));
    const rise = (Math.exp((rate - dividend) * dt) - 1 / up) / (up - 1 / up);
    const discount = Math.exp(-rate * dt);
    const values = new Float64Array(steps + 2);
    for (let step = steps; step >= 0; step--) {
      for (let i = 0, level = spot * up ** -step; i <= step; i++, level *= up * up) {
        const kept = discount * (rise * values[i + 1] + (1 - rise) * values[i]);
        values[i] = Math.max(kept, sign * (level - strike));
      }
    }
    return values[0];
  };
  return (on(2000) + on(2001)) / 2;
}
