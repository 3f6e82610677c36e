import { describe, expect, test } from 'vitest';
import { greeks, type Job, price, priceBook, priceSync } from '../../src/index.js';
import { expectEstimate, expectParity, failure, heston } from '../support.js';
import { assets, expectLowerEstimate, jumps, lattice, model, put } from './support.js';

const truth = lattice(model, put).value;
const atTheMoney = { ...put, strike: 100 };

const jobs: [string, Job][] = [
  ['black-scholes', { model, payoff: put }],
  ['bates', { model: { ...heston, kind: 'bates', jumps }, payoff: atTheMoney, steps: 10 }],
  ['a basket', { model: assets(3), payoff: { ...put, strike: 290, of: 'sum' } }],
  ['a best-of', { model: assets(3), payoff: { ...atTheMoney, type: 'call', of: 'max' } }],
  [
    'cash dividends',
    { model: { ...model, cashDividends: [{ time: 0.35, amount: 1 }] }, payoff: put },
  ],
];

test.each(jobs)('the engines agree on %s', (_, job) => expectParity({ ...job, paths: 4096 }));

test.each(jobs)('%s has the same bits at any thread count', async (_, job) => {
  const { value, stdError } = priceSync({ ...job, paths: 2 ** 15 }, { threads: 1 });
  expect(await price({ ...job, paths: 2 ** 15 }, { threads: 3 })).toMatchObject({
    value,
    stdError,
  });
});

describe('variance reduction', () => {
  test.each([
    [{}, 0.006],
    [{ antithetic: true }, 0.004],
    [{ sampling: 'sobol' }, 0.002],
    [{ sampling: 'stratified', allocation: 'optimal' }, 0.005],
    [{ importance: true }, 0.006],
    [{ momentMatching: true }, 0.005],
    [{ controls: ['underlying'] }, 0.002],
    [{ controls: ['black-scholes'] }, 0.005],
    [{ controls: ['european'] }, 0.0004],
    [{ controls: ['european', 'underlying'], antithetic: true, importance: true }, 0.0004],
  ] as const)('%j', async (varianceReduction, cap) => {
    expectLowerEstimate(
      await price({ model, payoff: put, paths: 2 ** 15, varianceReduction }),
      truth,
      cap,
    );
  });

  test('what auto chose gives the same result again', async () => {
    const job = { model, payoff: put, paths: 8192 };
    const { value, varianceReduction } = await price(job);
    expect(varianceReduction.controls).toEqual(['european']);
    expect((await price({ ...job, varianceReduction })).value).toBe(value);
  });
});

test('meets a tolerance', async () => {
  const estimate = await price({ model, payoff: put, tolerance: 5e-4 });
  expect(estimate.interval[1] - estimate.value).toBeLessThanOrEqual(5e-4);
  expectLowerEstimate(estimate, truth, 1e-4);
});

test('in a book each has its own rule, and says which side it is on', async () => {
  const short = { ...put, maturity: 0.5, exercises: 7, quantity: -2 };
  const european = { kind: 'european', type: 'put', strike: 40, maturity: 2 } as const;
  const { estimates, total } = await priceBook({
    model,
    payoffs: [put, short, european],
    paths: 2 ** 15,
  });
  expectLowerEstimate(estimates[0], truth, 0.001);
  expectEstimate(estimates[1], -2 * lattice(model, short).value, 0.005, 0.005);
  expect([...estimates, total].map(({ bound }) => bound)).toEqual([
    'lower',
    'upper',
    undefined,
    undefined,
  ]);
});

test('training counts against maxCoreSeconds', async () => {
  const payoff = { ...put, exercises: 200 };
  const run = { maxCoreSeconds: 1e-3 };
  expect((await failure(() => price({ model, payoff, paths: 16 }, run))).code).toBe('LIMIT');
  const asian = {
    kind: 'asian',
    type: 'put',
    strike: 40,
    maturity: 1,
    average: 'arithmetic',
    fixings: 200,
  } as const;
  expect((await price({ model, payoff: asian, paths: 16 }, run)).paths).toBe(16);
});

test('the Greeks under the fixed rule are those of the lattice', async () => {
  const start = { ...model, spot: 38 };
  const { delta, gamma } = lattice(start, put);
  const at = (volatility: number) => lattice({ ...start, volatility }, put).value;
  const expected = { delta, gamma, vega: (at(0.205) - at(0.195)) / 0.01 };
  const result = await greeks({
    model: start,
    payoff: put,
    paths: 2 ** 17,
    greeks: Object.keys(expected),
  });
  for (const [name, value] of Object.entries(expected)) {
    expectEstimate(result.greeks[name], value, 0.03 * Math.abs(value), 0.01 * Math.abs(value));
  }
});
