import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, price, priceSync } from '../../src/index.js';
import { blackScholes, expectEstimate, failure, heston } from '../support.js';
import { anyTimePut, assets, between, model, put } from './support.js';

describe('is never below the European or the intrinsic value', () => {
  const market = {
    spot: between(60, 150),
    rate: between(-0.06, 0.1),
    dividend: between(-0.04, 0.1),
  };
  const terms = fc.record({ type: fc.constantFrom('call', 'put'), maturity: between(0.05, 3) });
  test.each([
    ['black-scholes', fc.record({ ...market, volatility: between(0, 0.6) }), blackScholes],
    ['heston', fc.record({ ...market, v0: between(0.01, 0.2), rho: between(-0.9, 0) }), heston],
  ] as const)('under %s, with rates of either sign', (_, fields, base) => {
    const property = fc.property(fields, terms, (changed, { type, maturity }) => {
      const model = { ...base, ...changed };
      const common = { type, maturity, strike: 100 };
      const exercises = Array.from({ length: 9 }, (_, i) => (maturity * i) / 8);
      const payoff = { kind: 'american', ...common, exercises } as const;
      const { value, stdError } = priceSync({ model, payoff, paths: 8192 });
      const european = analytic({ model, payoff: { kind: 'european', ...common } });
      const intrinsic = type === 'call' ? model.spot - 100 : 100 - model.spot;
      // No error bar shows a tail that no path reached: here, a chance of 1 in 8192 to gain 10.
      const unseen = 10 / 8192;
      expect(value + 4.5 * stdError + unseen).toBeGreaterThanOrEqual(Math.max(european, intrinsic));
      expect(stdError).toBeLessThan(0.1);
    });
    fc.assert(property, { seed: 7, numRuns: 40, endOnFailure: true });
  });

  test('across the boundary of exercise today', async () => {
    const exercises = Array.from({ length: 21 }, (_, i) => i / 20);
    for (let spot = 33; spot < 34.5; spot += 0.125) {
      const job = { model: { ...model, spot }, payoff: { ...put, exercises }, paths: 2 ** 14 };
      const { value, stdError } = await price(job);
      expect(value + 4.5 * stdError).toBeGreaterThanOrEqual(40 - spot);
      expect(stdError).toBeLessThan(0.002);
    }
  });
});

describe('corners', () => {
  test('a negative rate makes a call worth exercising today', async () => {
    const negative = { ...blackScholes, rate: -0.05, volatility: 0.1 };
    const payoff = { ...anyTimePut, type: 'call', strike: 70, maturity: 0.25 } as const;
    expect(await price({ model: negative, payoff, paths: 4096 })).toMatchObject({
      value: 30,
      stdError: 0,
    });
  });

  test('today counts only if the list holds it', async () => {
    const deep = { ...model, spot: 10 };
    const today = await price({ model: deep, payoff: { ...put, exercises: [0, 0.5] } });
    expect(today.value).toBe(30);
    const later = await price({ model: deep, payoff: { ...put, exercises: [0.5] } });
    expectEstimate(later, 40 * Math.exp(-0.03) - 10, 1e-3, 1e-9);
  });

  test('a list is sorted, and ends the option at its last date', async () => {
    const listed = await price({ model, payoff: { ...put, exercises: [0.5, 0.25, 0.5] } });
    const counted = await price({ model, payoff: { ...put, maturity: 0.5, exercises: 2 } });
    expectEstimate(listed, counted.value, 1e-3, 4.5 * counted.stdError);
  });

  test('with no volatility it finds the best date', async () => {
    const still = { ...blackScholes, rate: 0.1, dividend: 0.05, volatility: 0 };
    const payoff = { ...put, type: 'call', strike: 60, maturity: 10 } as const;
    const values = Array.from(
      { length: 10 },
      (_, i) => 100 * Math.exp(-0.05 * (i + 1)) - 60 * Math.exp(-0.1 * (i + 1)),
    );
    expect((await price({ model: still, payoff, paths: 100 })).value).toBeCloseTo(
      Math.max(...values),
      10,
    );
  });

  test.each([put, anyTimePut])('at maturity it is worth what it pays', async (payoff) => {
    expect((await price({ model, payoff: { ...payoff, maturity: 0 } })).value).toBe(4);
  });

  test.each([blackScholes, heston, assets(2)])(
    'few or no paths in the money is no error under $kind',
    async (model) => {
      for (const [strike, paths] of [
        [0, 4096],
        [1, 4096],
        [50, 200],
        [100, 1],
      ]) {
        const { value, warnings } = await price({ model, payoff: { ...put, strike }, paths });
        expect(value).toBeGreaterThanOrEqual(0);
        expect(value).toBeLessThanOrEqual(strike);
        expect(warnings.map(({ code }) => code)).toContain('few-hits');
      }
    },
  );

  test('the unit of money does not matter', async () => {
    const scaled = async (unit: number) => {
      const job = { model: { ...model, spot: 36 * unit }, payoff: { ...put, strike: 40 * unit } };
      return (await price({ ...job, paths: 8192 })).value / unit;
    };
    expect(await scaled(1e-9)).toBeCloseTo(await scaled(1e9), 8);
  });
});

test.each([
  [{ exercises: [] }, 'INVALID_INPUT', 'payoff.exercises'],
  [{ exercises: [0.5, 2] }, 'INVALID_INPUT', 'payoff.exercises[1]'],
  [{ exercises: 'continuous' }, 'INVALID_INPUT', 'payoff.exercises'],
  [{ exercises: 50_000 }, 'LIMIT', 'payoff.exercises'],
  [{ strike: -1 }, 'INVALID_INPUT', 'payoff.strike'],
  [{ of: 'max', weights: [1, 1] }, 'INVALID_INPUT', 'payoff.weights'],
])('refuses %j', async (terms, code, path) => {
  const error = await failure(() => price({ model, payoff: { ...put, ...terms } as typeof put }));
  expect(error).toMatchObject({ code, path });
});
