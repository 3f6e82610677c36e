import { describe, expect, test } from 'vitest';
import { normalDensity } from '../../src/base/math/normal.js';
import { analytic } from '../../src/jobs/analytic.js';
import { blackScholes, call, expectClose, heston, simpson, value } from './support.js';

const asian = { ...call, kind: 'asian', average: 'geometric', fixings: 12 } as const;
const failure = (code: string, path?: string) => expect.objectContaining({ code, path });

describe('analytic', () => {
  test('fills in defaults, applies the quantity and accepts a job written for price', () => {
    const model = { kind: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 } as const;
    expectClose(
      analytic({ model, payoff: { ...call, quantity: -2 }, paths: 10 }),
      -2 * 10.45058357219,
    );
    expect(analytic({ model, payoff: { ...call, maturity: 0, quantity: -1 } })).toBe(0);
  });

  test('names the field of bad input', () => {
    expect(() => analytic({ model: { ...heston, rho: -1.2 }, payoff: call })).toThrow(
      failure('INVALID_INPUT', 'model.rho'),
    );
    expect(() => analytic({ model: heston, payoff: { ...call, strike: -1 } })).toThrow(
      failure('INVALID_INPUT', 'payoff.strike'),
    );
  });

  test('says what would work where there is no formula', () => {
    const job = { model: heston, payoff: asian };
    expect(() => analytic(job)).toThrow(failure('UNSUPPORTED', 'payoff'));
    expect(() => analytic(job)).toThrow(/use price.*european and digital/);
  });

  test('reports an overflow', () => {
    const job = { model: { ...blackScholes, rate: 1000 }, payoff: call };
    expect(() => analytic(job)).toThrow(failure('NUMERICAL'));
    expect(value(job.model, call)).toBeUndefined();
  });

  test('steps aside for a cash dividend, unless it comes after maturity', () => {
    const paying = (time: number) => ({
      model: { ...blackScholes, cashDividends: [{ time, amount: 2 }] },
      payoff: call,
    });
    expect(() => analytic(paying(1))).toThrow(failure('UNSUPPORTED', 'model.cashDividends'));
    expect(analytic(paying(1.5))).toBe(value(blackScholes, call));
  });
});

describe('curves', () => {
  const times = [0.5, 1, 2];
  const rate = { times, values: [0.01, 0.05, 0.06] };
  const dividend = { times, values: [0.04, 0.02, 0] };
  const model = {
    ...blackScholes,
    rate,
    dividend,
    volatility: { times, values: [0.3, 0.25, 0.2] },
  };

  test('a European sees only their values at maturity', () => {
    expectClose(analytic({ model, payoff: call }), value(blackScholes, call));
    expectClose(
      analytic({ model: { ...heston, rate, dividend }, payoff: call }),
      value({ ...heston, rate: 0.05, dividend: 0.02 }, call),
    );
  });

  test('a geometric Asian sees their values at each fixing', () => {
    const mean = (-0.03 * 0.5 - 0.045 / 2 + 0.03 - 0.0625 / 2) / 2;
    const variance = (3 * 0.045 + 0.0625) / 4;
    const same = {
      ...blackScholes,
      rate: 0,
      dividend: -mean - variance / 2,
      volatility: Math.sqrt(variance),
    };
    expectClose(
      analytic({ model, payoff: { ...asian, fixings: [1, 0.5], maturity: 2 } }),
      Math.exp(-0.12) * value(same, call),
    );
  });

  test('a continuous schedule steps aside', () => {
    const lookback = { ...call, kind: 'lookback', monitoring: 'continuous' } as const;
    for (const payoff of [lookback, { ...asian, fixings: 'continuous' } as const]) {
      expect(() => analytic({ model, payoff })).toThrow(/needs a flat rate/);
    }
  });
});

describe('geometric Asians', () => {
  const worth = (terms) => analytic({ model: blackScholes, payoff: { ...asian, ...terms } });

  test.each([100, 'floating'])(
    'with strike %s, many fixings tend to the continuous average',
    (strike) => {
      const extrapolated =
        2 * worth({ strike, fixings: 20_000 }) - worth({ strike, fixings: 10_000 });
      expectClose(extrapolated, worth({ strike, fixings: 'continuous' }), 1e-8);
    },
  );

  test('an average already fixed is cash, or a strike', () => {
    const fixed = { fixings: [], pastFixings: [100, 121] };
    expectClose(worth(fixed), 10 * Math.exp(-0.05));
    expectClose(
      worth({ ...fixed, strike: 'floating' }),
      value(blackScholes, { ...call, strike: 110 }),
    );
    expect(worth({ fixings: 1, strike: 'floating' })).toBeCloseTo(0, 12);
  });
});

describe('other models', () => {
  test.each([
    [{ kind: 'brownian', x0: -1, drift: 0.5, sigma: 2, rate: 0.1 }, -0.5, 2],
    [
      { kind: 'ornstein-uhlenbeck', x0: 1, kappa: Math.LN2, theta: -2, sigma: 2, rate: 0.1 },
      -0.5,
      Math.sqrt(1.5 / Math.LN2),
    ],
  ])('options under %o integrate its normal law', (model, mean, deviation) => {
    const over = (pays: (x: number) => number, from: number, to: number) =>
      Math.exp(-0.1) *
      simpson(
        (x) => (pays(x) * normalDensity((x - mean) / deviation)) / deviation,
        from,
        to,
        10_000,
      );
    const put = { ...call, type: 'put', strike: -1 };
    expectClose(
      value(model, { ...call, strike: -1 }),
      over((x) => x + 1, -1, 20),
      1e-10,
    );
    expectClose(
      value(model, { ...put, kind: 'digital', pays: 'asset' }),
      over((x) => x, -20, -1),
      1e-10,
    );
    expectClose(
      value(model, { ...put, kind: 'digital', pays: 'cash', cash: 3 }),
      over(() => 3, -20, -1),
      1e-10,
    );
    expectClose(value({ ...model, sigma: 0 }, { ...put, strike: 1 }), 1.5 * Math.exp(-0.1));
  });

  test('assets that move as one exchange at their forwards, and the first is the underlying', () => {
    const assets = [100, 90].map((spot) => ({ spot, volatility: 0.25, dividend: 0.02 }));
    const model = {
      kind: 'multi-black-scholes',
      rate: 0.05,
      assets,
      correlation: [
        [1, 1],
        [1, 1],
      ],
    };
    expectClose(value(model, { ...call, kind: 'spread', strike: 0 }), 10 * Math.exp(-0.02));
    expect(value(model, call)).toBe(value(blackScholes, call));
  });
});
