import { describe, expect, test } from 'vitest';
import { analytic, price } from '../../src/index.js';
import { blackScholes, expectEstimate, heston, referencePrices } from '../support.js';
import { anyTimePut, assets, expectLowerEstimate, jumps, lattice, model, put } from './support.js';

const cases = referencePrices.filter(({ group }) => group === 'american');

test.each(cases)('meets $id from below', async ({ model, payoff, value, error }) => {
  const estimate = await price({ model, payoff, paths: 2 ** 16 });
  expectLowerEstimate(estimate, value, 0.002, error);
  expect(estimate.bound).toBe('lower');
});

describe('exercise at any time', () => {
  const cashDividends = [0.25, 0.75].map((time) => ({ time, amount: 3 }));
  const paying = { ...blackScholes, volatility: 0.25, cashDividends };
  // From QuantLib 1.29's finite differences, extrapolated in time, as bench/topics/american.py has them.
  test.each([
    ['a put', model, {}, 4.48667],
    ['a put near its boundary', { ...model, spot: 33.5 }, {}, 6.51868],
    ['a put far out of the money', { ...model, spot: 100 }, { strike: 60 }, 0.009852],
    [
      'a call on a yield',
      { ...blackScholes, rate: 0.03, dividend: 0.07, volatility: 0.3 },
      { type: 'call', strike: 100 },
      10.0405,
    ],
    ['a call on cash dividends', paying, { type: 'call', strike: 95 }, 11.9828],
    ['a put on cash dividends', paying, { strike: 105 }, 13.6023],
    ['a put under Heston', heston, { strike: 108 }, 9.286],
  ] as const)('%s', async (_, model, terms, truth) => {
    const estimate = await price({ model, payoff: { ...anyTimePut, ...terms }, paths: 2 ** 16 });
    expectLowerEstimate(estimate, truth, 0.003);
  });

  test('takes a call just before the drop, which a date on the dividend itself misses', async () => {
    const still = { ...blackScholes, volatility: 0, cashDividends: [{ time: 0.5, amount: 30 }] };
    const call = { ...anyTimePut, type: 'call', strike: 90 } as const;
    const before = await price({ model: still, payoff: call });
    const after = await price({ model: still, payoff: { ...call, exercises: [0.5, 1] } });
    expect(before.value).toBeCloseTo(100 - 90 * Math.exp(-0.025), 5);
    expect(after.value).toBe(0);
  });
});

describe('every model', () => {
  const { spot, rate, volatility } = model;
  const truth = lattice(model, put).value;
  const frozen = { spot, rate, v0: 0.04, theta: 0.04, kappa: 1, xi: 1e-3, rho: -0.5 };
  const slight = { intensity: 1, mean: 0, volatility: 1e-3 };
  const surface = { times: [1], spots: [spot], volatilities: [[volatility]] };
  const state = { S: { initial: spot, drift: '0.06 * S', diffusion: '0.2 * S' } };
  const first = {
    ...assets(2),
    rate,
    assets: [
      { spot, volatility },
      { spot: 50, volatility: 0.5 },
    ],
  };
  test.each([
    { kind: 'heston', ...frozen },
    { kind: 'bates', ...frozen, jumps: slight },
    { ...model, kind: 'merton', jumps: slight },
    { kind: 'local-volatility', spot, rate, surface },
    { kind: 'sde', rate, state },
    first,
  ] as const)('$kind, when it is all but Black-Scholes, meets the lattice', async (near) => {
    expectLowerEstimate(await price({ model: near, payoff: put, paths: 2 ** 15 }), truth, 0.003);
  });

  test.each(['sum', 'max', 'min'] as const)(
    'the %s of identical assets is one asset',
    async (of) => {
      const twin = { spot, volatility };
      const twins = { ...assets(2, 1), rate, assets: [twin, twin] };
      const weights = of === 'sum' ? [0.25, 0.75] : undefined;
      const estimate = await price({
        model: twins,
        payoff: { ...put, of, weights },
        paths: 2 ** 15,
      });
      expectLowerEstimate(estimate, truth, 0.001);
    },
  );

  test('the right to exchange two assets is a put on their ratio', async () => {
    const pair = [
      { spot: 36, volatility: 0.12 },
      { spot: 40, volatility: 0.16, dividend: 0.06 },
    ];
    const payoff = { ...put, strike: 0, of: 'sum', weights: [1, -1] } as const;
    const estimate = await price({
      model: { ...assets(2, 0), assets: pair },
      payoff,
      paths: 2 ** 16,
    });
    expectLowerEstimate(estimate, truth, 0.001);
  });

  test.each([blackScholes, heston, { ...blackScholes, kind: 'merton', jumps }] as const)(
    'under $kind a call with no dividend is never exercised early',
    async (model) => {
      const call = { type: 'call', strike: 100, maturity: 1 } as const;
      const estimate = await price({
        model,
        payoff: { kind: 'american', ...call },
        paths: 2 ** 15,
      });
      expectEstimate(
        estimate,
        analytic({ model, payoff: { kind: 'european', ...call } }),
        0.03,
        0.005,
      );
    },
  );
});
