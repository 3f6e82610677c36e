import fc from 'fast-check';
import { expect } from 'vitest';
import { closedForm } from '../../src/formulas/closed-form.js';

export const blackScholes = {
  kind: 'black-scholes',
  spot: 100,
  rate: 0.05,
  dividend: 0.02,
  volatility: 0.25,
} as const;
export const heston = {
  kind: 'heston',
  spot: 100,
  rate: 0.03,
  dividend: 0.01,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.06,
  xi: 0.5,
  rho: -0.7,
} as const;
export const jumps = { intensity: 0.8, mean: -0.1, volatility: 0.15 };
export const call = { kind: 'european', type: 'call', strike: 100, maturity: 1 } as const;

/** `closedForm`, with the defaults that validation would fill in. */
export function value(model, payoff): number {
  return closedForm(model, { quantity: 1, cash: 1, rebate: 0, ...payoff }) as number;
}

export function expectClose(actual: number, expected: number, relative = 1e-12, absolute = 0) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    relative * Math.abs(expected) + absolute,
  );
}

export function simpson(integrand: (x: number) => number, from: number, to: number, panels = 2000) {
  const step = (to - from) / panels;
  let sum = integrand(from) + integrand(to);
  for (let i = 1; i < panels; i++) sum += (i % 2 ? 4 : 2) * integrand(from + i * step);
  return (sum * step) / 3;
}

export const uniform = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);

/** Mostly ordinary values, often zero, and sometimes of any small size. */
export const zeroTo = (high: number) =>
  fc.oneof(
    { arbitrary: uniform(0, high), weight: 3 },
    fc.constant(0),
    uniform(-12, -2).map((power) => 10 ** power),
    uniform(-300, -12).map((power) => 10 ** power),
  );

export const optionType = fc.constantFrom('call', 'put');

export const flatMarkets = fc.record({
  kind: fc.constant('black-scholes'),
  spot: fc.constant(100),
  rate: fc.oneof(uniform(-0.1, 0.2), fc.constant(0)),
  dividend: fc.oneof(uniform(-0.1, 0.2), fc.constant(0)),
  volatility: zeroTo(1.5),
});
