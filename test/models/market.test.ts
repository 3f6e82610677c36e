import { describe, expect, test } from 'vitest';
import { normalDensity } from '../../src/base/math/normal.js';
import { analytic, price, simulate } from '../../src/index.js';
import { simpson } from '../analytic/support.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';
import { column, plain, sampleMean } from './support.js';

const jumps = { intensity: 1, mean: -0.1, volatility: 0.15 };
const surface = { times: [0], spots: [50, 150], volatilities: [[0.3, 0.15]] };
const MODELS = [
  blackScholes,
  heston,
  { ...blackScholes, kind: 'merton', jumps },
  { ...heston, kind: 'bates', jumps },
  { kind: 'local-volatility', spot: 100, rate: 0.05, surface },
] as const;

describe('curves', () => {
  const rate = { times: [0.5, 1, 2], values: [-0.01, 0.03, 0.06] };
  const dividend = { times: [1, 3], values: [0.04, 0.02] };
  const volatility = { times: [0.5, 1.5], values: [0.3, 0.2] };
  // Before the first knot, on a knot, between two, and beyond the last.
  const at = [0.25, 1, 1.5, 4];
  const interest = [-0.0025, 0.03, 0.075, 0.24];
  const yields = [0.01, 0.04, 0.045, 0.08];
  const forwards = at.map((_, i) => 100 * Math.exp(interest[i] - yields[i]));

  test.each(MODELS)('$kind keeps their forwards and discount factors', async (flat) => {
    const model = { ...flat, rate, dividend };
    const paths = await simulate({ model, maturity: 4, at, paths: 50_000 });
    for (const [i, maturity] of at.entries()) {
      expectEstimate(sampleMean(column(paths, 'S', i + 1)), forwards[i], 0.3);
      const bond = { ...call, kind: 'digital', pays: 'cash', strike: 0, maturity } as const;
      const { value } = await price({ model, payoff: bond, paths: 256, ...plain });
      expect(value).toBeCloseTo(Math.exp(-interest[i]), 14);
    }
  });

  test('with no volatility the path is the forward', async () => {
    const model = { ...blackScholes, rate, dividend, volatility: 0 };
    const { values } = await simulate({ model, maturity: 4, at, paths: 1 });
    for (const [i, forward] of forwards.entries()) expect(values.S[i + 1]).toBeCloseTo(forward, 11);
  });

  test('the total variance is linear between the quotes', async () => {
    const model = { ...blackScholes, rate, dividend, volatility };
    const paths = await simulate({ model, maturity: 4, at, paths: 1e5 });
    for (const [i, variance] of [0.0225, 0.0525, 0.06, 0.16].entries()) {
      const centred = column(paths, 'S', i + 1).map(
        (spot) => Math.log(spot / forwards[i]) + variance / 2,
      );
      expectEstimate(sampleMean(centred.map((x) => x * x)), variance, variance / 200);
    }
  });

  test('a barrier runs on the clock of the variance', async () => {
    const payoff = {
      ...call,
      kind: 'barrier',
      knock: 'up-out',
      barrier: 140,
      monitoring: 'continuous',
    } as const;
    const model = { ...blackScholes, rate: 0, volatility };
    const truth = analytic({ model: { ...model, volatility: Math.sqrt(0.0525) }, payoff });
    expectEstimate(await price({ model, payoff, paths: 1e6, ...plain }), truth, 0.01);
    await expectParity({
      model: { ...model, rate, dividend },
      payoff: { ...payoff, rebate: 2 },
      paths: 600,
    });
  });

  test.each([
    [{ rate: { times: [1, 2], values: [0.1] } }, 'model.rate.values'],
    [{ dividend: { times: [2, 1], values: [0, 0] } }, 'model.dividend.times[1]'],
    [{ volatility: { times: [1, 2], values: [0.3, 0.2] } }, 'model.volatility.values[1]'],
  ])('bad curve %# names its field', async (fields, path) => {
    const error = await failure(() =>
      price({ model: { ...blackScholes, ...fields }, payoff: call }),
    );
    expect(error).toMatchObject({ code: 'INVALID_INPUT', path });
  });
});

describe('cash dividends', () => {
  const cashDividends = [{ time: 0.4, amount: 6 }];

  test('a call integrates the calls on the spot after the drop, with any variance reduction', async () => {
    const after = (z: number) => {
      const spot = 100 * Math.exp(0.03 * 0.4 + 0.2 * Math.sqrt(0.4) * z) - 6;
      const job = { model: { ...blackScholes, spot }, payoff: { ...call, maturity: 0.6 } };
      return normalDensity(z) * analytic(job);
    };
    const truth = Math.exp(-0.02) * simpson(after, -8, 8, 200);
    const job = { model: { ...blackScholes, cashDividends }, payoff: call, paths: 1e6 };
    expectEstimate(await price({ ...job, ...plain }), truth, 0.015);
    expectEstimate(await price(job), truth, 0.015);
  });

  test.each(MODELS)('$kind takes them off the forward', async (flat) => {
    const model = { ...flat, cashDividends };
    const job = { model, payoff: { ...call, strike: 0 }, ...plain };
    expectEstimate(await price({ ...job, paths: 1e5 }), 100 - 6 * Math.exp(-0.02), 0.1);
    await expectParity({ ...job, steps: 4, paths: 300 });
  });

  test.each(['exact', 'euler'] as const)(
    'under %s they come before an observation, add up, and stop at zero',
    async (scheme) => {
      const paid = [
        [2, 500],
        [0, 1],
        [0.1 + 0.2, 2],
        [0.3, 3],
        [1, 4],
        [9, 5],
      ];
      const model = {
        ...blackScholes,
        rate: 0,
        volatility: 0,
        cashDividends: paid.map(([time, amount]) => ({ time, amount })),
      };
      const { values } = await simulate({
        model,
        maturity: 3,
        at: [0.3, 0.9, 1, 2, 3],
        paths: 1,
        scheme,
      });
      expect([...values.S]).toEqual([99, 94, 94, 90, 0, 0].map((spot) => expect.closeTo(spot, 11)));
    },
  );

  test('one on the last day crosses a continuous barrier', async () => {
    const model = {
      ...blackScholes,
      rate: 0,
      volatility: 0,
      cashDividends: [{ time: 1, amount: 6 }],
    };
    const payoff = {
      kind: 'touch',
      direction: 'down',
      barrier: 95,
      monitoring: 'continuous',
      maturity: 1,
    } as const;
    expect((await price({ model, payoff })).value).toBe(1);
  });
});
