import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  blackScholes,
  call,
  expectClose,
  heston,
  jumps,
  simpson,
  uniform,
  value,
  zeroTo,
} from './support.js';

const merton = { ...blackScholes, kind: 'merton', jumps };
const bates = { ...heston, kind: 'bates', jumps };
const digital = { ...call, kind: 'digital', pays: 'cash' };

describe('Heston', () => {
  test.each([0, 1e-200, 1e-13])('at xi %d it is Black-Scholes on the mean variance', (xi) => {
    for (const kappa of [0, 1e-13, 1.5]) {
      const variance = kappa < 1e-9 ? 0.04 : 0.06 - (0.02 * (1 - Math.exp(-kappa))) / kappa;
      const flat = { ...blackScholes, rate: 0.03, dividend: 0.01, volatility: Math.sqrt(variance) };
      for (const strike of [60, 100, 400]) {
        expectClose(
          value({ ...heston, kappa, xi }, { ...call, strike }),
          value(flat, { ...call, strike }),
          1e-9,
        );
      }
    }
  });

  test('with no variance, time or strike the payout is known', () => {
    expectClose(
      value({ ...heston, v0: 0, theta: 0 }, call),
      100 * (Math.exp(-0.01) - Math.exp(-0.03)),
    );
    expect(value(heston, { ...call, strike: 90, maturity: 0 })).toBe(10);
    expectClose(value(heston, { ...call, strike: 0 }), 100 * Math.exp(-0.01));
  });

  test('at rho -1 nothing ends above the ceiling that the variance sets', () => {
    const ceiling = 100 * Math.exp(0.02 + (0.04 + 1.5 * 0.06) / 0.5);
    expect(value({ ...heston, rho: -1 }, { ...call, strike: ceiling * 1.001 })).toBe(0);
    expect(value({ ...heston, rho: -1 }, { ...call, strike: ceiling * 0.95 })).toBeGreaterThan(0);
  });

  test('a strike on the very floor of the law at rho 1 is priced', () => {
    // With κ = ξ/2 the log price is (v(T) - v0 - κθT)/ξ, whose density is infinite at its floor.
    const model = { ...heston, rate: 0.06, dividend: 0, kappa: 0.5, theta: 0.04, xi: 1, rho: 1 };
    expectClose(value(model, call), 100 - 100 * Math.exp(-0.06), 1e-8);
  });

  test('prices are bounded and convex in the strike for any parameters', () => {
    const rho = fc.oneof(uniform(-1, 1), fc.constantFrom(-1, 1));
    const models = fc.record({
      v0: zeroTo(1),
      kappa: zeroTo(10),
      theta: zeroTo(1),
      xi: zeroTo(4),
      rho,
    });
    const property = fc.property(
      models,
      zeroTo(40),
      uniform(20, 400),
      (parameters, maturity, strike) => {
        const model = { ...heston, rate: 0, dividend: 0, ...parameters };
        const [low, middle, high] = [-1, 0, 1].map((shift) =>
          value(model, { ...call, maturity, strike: strike + shift }),
        );
        expect(middle).toBeGreaterThanOrEqual(Math.max(100 - strike, 0) - 1e-10);
        expect(middle).toBeLessThanOrEqual(100 + 1e-10);
        const slope = value(model, { ...digital, maturity, strike });
        expect(slope).toBeLessThanOrEqual(low - middle + 1e-10);
        expect(slope).toBeGreaterThanOrEqual(middle - high - 1e-10);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe('digitals', () => {
  test.each([heston, { ...heston, rho: 0.9, xi: 2 }, merton, bates])(
    'under $kind they integrate to a call spread',
    (model) => {
      const spread =
        value(model, { ...call, strike: 110 }) - value(model, { ...call, strike: 112 });
      expectClose(
        simpson((strike) => value(model, { ...digital, strike }), 110, 112, 20),
        spread,
        1e-9,
      );
    },
  );

  test.each([heston, merton, bates])(
    'under $kind calls and puts add up to the sure payout',
    (model) => {
      const both = (payoff) => value(model, payoff) + value(model, { ...payoff, type: 'put' });
      expectClose(both({ ...digital, cash: 5 }), 5 * Math.exp(-model.rate));
      expectClose(both({ ...digital, pays: 'asset' }), 100 * Math.exp(-model.dividend));
    },
  );
});

describe('jumps', () => {
  test('none leave the diffusion', () => {
    expect(value({ ...bates, jumps: { ...jumps, intensity: 0 } }, call)).toBe(value(heston, call));
  });

  test('Bates with a still variance is Merton, even for jumps of one size', () => {
    for (const volatility of [0.15, 0]) {
      const shared = { rate: 0.03, dividend: 0.01, jumps: { ...jumps, volatility } };
      const still = { ...bates, ...shared, v0: 0.0625, theta: 0.0625, xi: 1e-12 };
      expectClose(value(still, call), value({ ...merton, ...shared }, call), 1e-10);
    }
  });

  test('very many small ones act as a diffusion, and too many step aside', () => {
    const crowd = (intensity: number) => ({
      ...merton,
      volatility: 0,
      jumps: { intensity, mean: 0, volatility: 0.25 / Math.sqrt(intensity) },
    });
    expectClose(value(crowd(5e4), call), value(blackScholes, call), 1e-5);
    expect(value(crowd(1e15), call)).toBeUndefined();
  });
});
