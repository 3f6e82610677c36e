import { expect, test } from 'vitest';
import { type AmericanBounds, americanBounds, price } from '../../src/index.js';
import { call, failure, heston, referencePrices } from '../support.js';
import { anyTimePut, assets, jumps, lattice, model, put } from './support.js';

function expectBracket({ lower, upper }: AmericanBounds, truth: number, width = 0.01) {
  expect(lower.value - 4.5 * lower.stdError).toBeLessThanOrEqual(truth);
  expect(upper.value + 4.5 * upper.stdError).toBeGreaterThanOrEqual(truth);
  expect(upper.value).toBeGreaterThanOrEqual(lower.value);
  expect(upper.interval[1] - lower.interval[0]).toBeLessThanOrEqual(width * Math.abs(truth));
  expect([lower.bound, upper.bound]).toEqual(['lower', 'upper']);
}

test.each(['american-ls-s36-vol20-1y', 'american-max-call-2-s100', 'american-heston-put-short'])(
  'brackets %s within a hundredth',
  async (name) => {
    const { model, payoff, value } = referencePrices.find(({ id }) => id === name);
    expectBracket(await americanBounds({ model, payoff, paths: 2 ** 16 }), value);
  },
);

test('the lower bound is the price', async () => {
  const job = { model, payoff: put, paths: 8192 };
  expect((await americanBounds(job)).lower.value).toBe((await price(job)).value);
});

test.each([undefined, 64])('allows for exercise between its dates, on %s steps', async (steps) => {
  const payoff = { ...anyTimePut, maturity: 0.05 };
  const near = { ...model, spot: 39 };
  const bounds = await americanBounds({ model: near, payoff, paths: 2 ** 14, steps });
  expectBracket(bounds, lattice(near, { ...payoff, exercises: 4000 }).value);
  // A lattice knows what the dates leave out. A regression allows the most that they can.
  const carry = 40 * (1 - Math.exp((-0.06 * 0.05) / bounds.lower.steps));
  expect(bounds.upper.value - bounds.lower.value >= carry).toBe(steps !== undefined);
});

test('a short position has its bounds the other way round', async () => {
  const bounds = await americanBounds({ model, payoff: { ...put, quantity: -3 }, paths: 2 ** 14 });
  expectBracket(bounds, -3 * lattice(model, put).value);
});

test('both bounds meet a tolerance', async () => {
  const { lower, upper } = await americanBounds({ model, payoff: put, tolerance: 0.001 });
  for (const { value, interval, warnings } of [lower, upper]) {
    expect(interval[1] - value).toBeLessThanOrEqual(0.001);
    expect(warnings).toEqual([]);
  }
});

test.each([
  [
    'jumps and a scheme that draws for itself',
    { ...heston, kind: 'bates', jumps },
    {},
    'almost-exact',
  ],
  [
    'a worst-of call, which is not convex',
    assets(2),
    { type: 'call', of: 'min', strike: 80 },
    'exact',
  ],
] as const)('branches a path with %s', async (_, model, terms, scheme) => {
  const payoff = { ...put, strike: 100, exercises: 5, ...terms };
  const { lower, upper } = await americanBounds({
    model,
    payoff,
    scheme,
    steps: 10,
    paths: 2 ** 15,
  });
  expect(upper.value / lower.value).toBeGreaterThan(1);
  expect(upper.value / lower.value).toBeLessThan(1.01);
});

test('is the same on any thread count and on both engines', async () => {
  const job = {
    model: assets(2),
    payoff: { ...put, strike: 180, of: 'sum', exercises: 4 },
    paths: 1000,
    steps: 4,
  } as const;
  const { lower, upper } = await americanBounds(job, { threads: 1 });
  expect(upper.value).toBeGreaterThan(lower.value);
  expect((await americanBounds(job, { threads: 3 })).upper.value).toBe(upper.value);
  const reference = await americanBounds(job, { engine: 'reference' });
  expect(Math.abs(reference.upper.value / upper.value - 1)).toBeLessThan(1e-9);
});

test.each([
  [call, 'UNSUPPORTED', 'payoff.kind'],
  [{ ...put, exercises: 5000 }, 'LIMIT', 'payoff.exercises'],
])('refuses %j', async (payoff, code, path) => {
  expect(await failure(() => americanBounds({ model, payoff }))).toMatchObject({ code, path });
});
