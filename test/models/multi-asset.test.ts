import { describe, expect, test } from 'vitest';
import { analytic, price, simulate } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  referencePrices,
} from '../support.js';
import { column, equicorrelated, plain, sampleMean } from './support.js';

const alike = (count: number, rho: number) =>
  ({
    kind: 'multi-black-scholes',
    rate: 0.05,
    assets: Array.from({ length: count }, () => ({ spot: 100, volatility: 0.2 })),
    correlation: equicorrelated(count, rho),
  }) as const;

const curved = {
  ...alike(2, 0.8),
  rate: { times: [0.5, 2], values: [0.01, 0.05] },
  assets: [
    { spot: 100, volatility: { times: [0.5, 1], values: [0.4, 0.29] }, dividend: 0.02 },
    {
      spot: 95,
      volatility: { times: [0.4, 1], values: [0.05, 0.35] },
      dividend: { times: [0.3, 1.5], values: [0.06, 0] },
    },
  ],
};
const spread = { ...call, kind: 'spread', strike: 0 } as const;
const basket = { ...call, kind: 'basket', of: 'sum' } as const;

describe('prices', () => {
  test.each(referencePrices.filter(({ group }) => group === 'multi-asset'))(
    '$id',
    async ({ model, payoff, value, error }) => {
      expectEstimate(
        await price({ model, payoff, paths: 3e6, ...plain }),
        value,
        value / 400,
        error,
      );
    },
  );

  test('volatility curves decorrelate the assets as the closed form says', async () => {
    const job = { model: curved, payoff: spread };
    expectEstimate(await price({ ...job, paths: 2e6, ...plain }), analytic(job), 0.02);
    const assets = curved.assets.map((asset, i) => ({ ...asset, volatility: [0.29, 0.35][i] }));
    expect(analytic(job)).toBeGreaterThan(analytic({ ...job, model: { ...curved, assets } }) + 5);
  });

  test.each(['sum', 'max', 'min'] as const)(
    'the %s of assets that are one is that one',
    async (of) => {
      const weights = new Array(4).fill(of === 'sum' ? 0.25 : 1);
      const settings = { paths: 1000, ...plain };
      const several = await price({
        model: alike(4, 1),
        payoff: { ...basket, of, weights },
        ...settings,
      });
      const single = await price({ model: blackScholes, payoff: call, ...settings });
      expect(several.value).toBeCloseTo(single.value, 11);
    },
  );

  test('a single-asset payoff sees the first asset, between the dates too', async () => {
    const payoff = { ...call, kind: 'lookback', monitoring: 'continuous' } as const;
    const estimate = await price({ model: alike(5, 0.5), payoff, paths: 1e6, ...plain });
    expectEstimate(estimate, analytic({ model: blackScholes, payoff }), 0.02);
    expect(estimate.steps).toBe(1);
  });

  test('the engines agree', async () => {
    await expectParity({ model: curved, payoff: spread, paths: 600 });
    await expectParity({ model: alike(12, 0.4), payoff: { ...basket, of: 'max' }, paths: 600 });
  });
});

test('a hundred assets have their means and their correlations', async () => {
  const assets = Array.from({ length: 100 }, (_, i) => ({
    spot: 50 + i,
    volatility: 0.1 + i / 500,
  }));
  const correlation = assets.map((_, i) => assets.map((_, j) => 0.97 ** Math.abs(i - j)));
  const model = { ...alike(100, 0), assets, correlation };
  const paths = await simulate({ model, maturity: 1, at: 1, paths: 20_000 });
  const normal = (i: number) => {
    const { spot, volatility } = assets[i];
    return column(paths, `S[${i}]`).map(
      (x) => (Math.log(x / spot) - 0.05) / volatility + volatility / 2,
    );
  };
  for (const [i, j] of [
    [0, 0],
    [0, 1],
    [0, 99],
    [40, 60],
    [98, 99],
    [99, 99],
  ]) {
    const other = normal(j);
    expectEstimate(
      sampleMean(normal(i).map((z, path) => z * other[path])),
      correlation[i][j],
      0.011,
    );
  }
  const all = await price({ model, payoff: { ...basket, strike: 0 }, paths: 50_000, ...plain });
  expectEstimate(all, 9950, 7);
});

test.each([
  [
    { ...alike(3, 0), correlation: equicorrelated(2, 0) },
    basket,
    'INVALID_INPUT',
    'model.correlation',
  ],
  [alike(3, -0.6), basket, 'INVALID_INPUT', 'model.correlation'],
  [alike(3, 0), { ...basket, weights: [1, 1] }, 'INVALID_INPUT', 'payoff.weights'],
  [blackScholes, spread, 'UNSUPPORTED', 'payoff.kind'],
  [alike(501, 0), basket, 'LIMIT', 'model.assets'],
  [
    {
      ...curved,
      assets: [curved.assets[0], { spot: 1, volatility: { times: [1, 2], values: [0.3, 0.1] } }],
    },
    spread,
    'INVALID_INPUT',
    'model.assets[1].volatility.values[1]',
  ],
])('bad input %# names its field', async (model, payoff, code, path) => {
  expect(await failure(() => price({ model, payoff }))).toMatchObject({ code, path });
});
