import { describe, expect, test } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { greeks, priceBook } from '../../src/index.js';
import { requestsOf } from '../../src/jobs/greeks/requests.js';
import { jobSchema } from '../../src/jobs/job.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { blackScholes, call, expectEstimate, heston } from '../support.js';
import { exactGreek, exchange, expectGreeks, pair, STANDARD } from './support.js';

const expanded = (model, names: string[]): string =>
  requestsOf(bookOf(parse(jobSchema, { model, payoff: call })), names)
    .map(({ name }) => name.replace('model.', ''))
    .join(' ');

const surface = (times: number, spots: number) => ({
  kind: 'local-volatility',
  spot: 100,
  rate: 0.03,
  surface: {
    times: Array.from({ length: times }, (_, i) => (i + 1) / times),
    spots: Array.from({ length: spots }, (_, i) => 50 + i),
    volatilities: Array.from({ length: times }, () => Array(spots).fill(0.2)),
  },
});
const three = {
  ...pair(0),
  assets: Array(3).fill({ spot: 100, volatility: 0.2 }),
  correlation: [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 1 : 0.3))),
};

describe('names', () => {
  test('all is every market number, and no time or grid', () => {
    const model = {
      ...surface(1, 2),
      rate: { times: [1, 2], values: [0.01, 0.02] },
      cashDividends: [{ time: 0.5, amount: 1 }],
    };
    expect(expanded(model, ['all']).split(' ').sort()).toEqual([
      'cashDividends[0].amount',
      'dividend',
      'rate.values[0]',
      'rate.values[1]',
      'spot',
      'surface.volatilities[0][0]',
      'surface.volatilities[0][1]',
    ]);
    expect(expanded(heston, ['all'])).toBe('spot rate dividend v0 kappa theta xi rho');
  });

  test("an sde's parameters may have any name, and its formulas are no numbers", () => {
    const state = { X: { initial: 1, drift: 'times * X', diffusion: 0.2 } };
    expect(expanded({ kind: 'sde', parameters: { times: 1 }, state }, ['all'])).toBe(
      'parameters.times state.X.initial state.X.diffusion rate',
    );
  });

  test('a correlation comes once for each pair', () => {
    const pairs = 'correlation[0][1] correlation[0][2] correlation[1][2]';
    expect(expanded(three, ['model.correlation[*][*]'])).toBe(pairs);
    expect(expanded(three, ['all'])).toMatch(
      new RegExp(`dividend ${pairs.replace(/[[\]]/g, '\\$&')}$`),
    );
    expect(expanded(three, ['model.correlation[1][*]'])).toBe(
      'correlation[0][1] correlation[1][2]',
    );
  });

  test('[*] stands for every index, and a name that comes twice counts once', () => {
    expect(expanded(three, ['delta[1]', 'delta[*]'])).toBe('delta[1] delta[0] delta[2]');
    expect(expanded(surface(2, 2), ['model.surface.volatilities[*][1]'])).toBe(
      'surface.volatilities[0][1] surface.volatilities[1][1]',
    );
    const names = expanded(surface(100, 200), ['model.surface.volatilities[*][*]']).split(' ');
    expect(new Set(names).size).toBe(20_000);
  });

  test('each field that a name stands for has its closed form', async () => {
    const all = { model: { ...blackScholes, dividend: 0.01 }, payoff: call, greeks: ['all'] };
    expect(Object.keys(await expectGreeks(all, { cap: 0.01 }))).toHaveLength(4);
    const names = ['model.assets[*].volatility', 'model.correlation[*][*]'];
    const some = { model: pair(0.4), payoff: exchange, greeks: names };
    expect(Object.keys(await expectGreeks(some, { cap: 0.01 }))).toHaveLength(3);
  });
});

describe('a book', () => {
  const payoffs = [
    { ...call, quantity: 2 },
    { ...call, type: 'put', strike: 90, maturity: 0.25, quantity: -1 },
    { kind: 'digital', type: 'call', strike: 105, maturity: 0.5, pays: 'cash', quantity: 10 },
  ];
  const barrier = { ...call, kind: 'barrier', barrier: 85, knock: 'down-out', maturity: 2 };

  test.for([
    { model: blackScholes, payoffs: [...payoffs, { ...barrier, monitoring: 'continuous' }] },
    { model: blackScholes, payoffs, varianceReduction: 'none', paths: 2 ** 18 },
    { model: heston, payoffs, paths: 2 ** 14 },
  ])('%# has the Greeks of its total', async (job) => {
    const [result, { total }] = await Promise.all([greeks(job), priceBook(job)]);
    expect([result.value, result.stdError]).toEqual([total.value, total.stdError]);
    for (const name of STANDARD) {
      const parts = job.payoffs.map((payoff) => exactGreek({ model: job.model, payoff }, name));
      const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
      const exact = parts.reduce((sum, part) => sum + part);
      expectEstimate(result.greeks[name], exact, 0.03 * size, 1e-3 * size);
    }
  });

  test('that is hedged has no risk', async () => {
    const hedged = [call, { ...call, quantity: -1 }];
    const result = await greeks({ model: blackScholes, payoffs: hedged, paths: 4096 });
    for (const name of STANDARD) expect(result.greeks[name].value).toBeCloseTo(0, 10);
  });

  test('gives the same on both engines, under a tolerance too', async () => {
    const job = { model: blackScholes, payoffs, tolerance: 0.2, greeks: ['delta', 'gamma'] };
    const [native, reference] = [await greeks(job), await greeks(job, { engine: 'reference' })];
    expect(reference.greeks.gamma.value / native.greeks.gamma.value).toBeCloseTo(1, 8);
    expect(native.interval[1] - native.value).toBeLessThanOrEqual(0.2);
  });
});
