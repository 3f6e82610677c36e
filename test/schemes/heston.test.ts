import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  analytic,
  capabilities,
  price,
  priceSync,
  type Scheme,
  simulate,
} from '../../src/index.js';
import {
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  readData,
  referencePrices,
} from '../support.js';
import { largestGap, meanOf } from './support.js';

const SCHEMES: Scheme[] = [
  'qe',
  { kind: 'qe', martingale: false },
  'tg',
  { kind: 'tg', martingale: false },
  'log-euler',
  { kind: 'log-milstein', negative: 'reflection' },
  'euler',
  { kind: 'milstein', negative: 'absorption' },
  'almost-exact',
  'broadie-kaya',
  'choi-kwok',
];
const EXACT = ['broadie-kaya', 'choi-kwok'] as const;
const europeans = referencePrices.filter(({ group }) => group === 'heston');
const reference = (name: string) => europeans.find(({ id }) => id === name);

describe.each(SCHEMES.map((scheme) => [scheme]))('%j', (scheme) => {
  test('gives the same paths on the reference engine and on every instruction set', async () => {
    const job = { model: heston, maturity: 1, steps: 6, paths: 200, scheme };
    const expected = (await simulate(job, { engine: 'reference' })).values;
    const fastest = (await simulate(job)).values;
    for (const isa of capabilities().isas) {
      const { values } = await simulate(job, { isa });
      expect(largestGap(expected.S, values.S, 1)).toBeLessThan(1e-9);
      expect(largestGap(expected.v, values.v, 1e-4)).toBeLessThan(1e-9);
      if (isa !== 'baseline') expect(values).toEqual(fastest);
    }
    expect(Math.min(...fastest.v)).toBeGreaterThanOrEqual(0);
  });

  test('agrees with the reference engine on a barrier', async () => {
    const payoff = {
      ...call,
      kind: 'barrier',
      barrier: 85,
      knock: 'down-out',
      monitoring: 'continuous',
    };
    const varianceReduction = { antithetic: true };
    await expectParity({ model: heston, payoff, scheme, steps: 3, paths: 256, varianceReduction });
  });

  test.each([
    { xi: 0 },
    { xi: 1e-9, v0: 0.09 },
    { xi: 1e-4, v0: 0.09 },
    { kappa: 0 },
    { theta: 0 },
    { v0: 0 },
    { v0: 0, theta: 0 },
    { rho: -1 },
    { rho: 1 },
  ])('gives the limit at %j', async (corner) => {
    const job = { model: { ...heston, xi: 0.2, ...corner }, payoff: { ...call, maturity: 0.5 } };
    const steps = EXACT.some((name) => name === scheme) ? 2 : 64;
    const estimate = await price({ ...job, scheme, steps, paths: 4096 });
    expectEstimate(estimate, analytic(job), 0.06, 0.04);
  });

  test('stays finite whatever the parameters', () => {
    const size = (max: number) =>
      fc.oneof(
        fc.constant(0),
        fc.double({ min: 0, max, noNaN: true }),
        fc.integer({ min: 1, max: 100 }).map((n) => (max * n) / 100),
      );
    const rho = fc.integer({ min: -4, max: 4 }).map((n) => n / 4);
    const fields = fc.record({ v0: size(1), kappa: size(8), theta: size(1), xi: size(3), rho });
    const property = fc.property(fields, size(2), (model, maturity) => {
      const payoff = { ...call, type: 'put', maturity } as const;
      const job = { model: { ...heston, ...model }, payoff, scheme, steps: 8, paths: 64 };
      return priceSync(job).value >= 0;
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });
});

describe.each(EXACT)('%s in one step', (scheme) => {
  test.each(europeans.filter(({ infiniteVariance }) => !infiniteVariance))(
    'prices $id',
    async ({ model, payoff, value }) => {
      const estimate = await price({ model, payoff, scheme, paths: 2 ** 15 });
      expect(estimate.steps).toBe(1);
      expectEstimate(estimate, value, Math.min(value / 50, 0.05));
    },
  );

  test('reaches the whole of a far tail by importance sampling', async () => {
    const { model, payoff, value } = reference('heston-lewis-short-put-k95');
    const estimate = await price({ model, payoff, scheme, paths: 2 ** 18 });
    expect(estimate.varianceReduction.importance).toBe(true);
    expectEstimate(estimate, value, value / 400);
  });

  test('takes one step for each fixing', async () => {
    const { model, payoff, value } = referencePrices.find(
      ({ id }) => id === 'asian-heston-geo-12-put-xi14',
    );
    const estimate = await price({ model, payoff, scheme, paths: 2 ** 14 });
    expect(estimate.steps).toBe(12);
    expectEstimate(estimate, value, 0.05);
  });

  test.each([
    'none',
    { antithetic: true },
    { sampling: 'stratified' },
    { importance: true },
  ] as const)('is unbiased under %j', async (varianceReduction) => {
    const { model, payoff, value } = reference('heston-broadie-kaya-1');
    const estimate = await price({ model, payoff, scheme, varianceReduction, paths: 2 ** 16 });
    expectEstimate(estimate, value, 0.03);
  });
});

// The benchmark topic heston-bias runs every row with enough paths to match the published errors.
test.each(readData('bias').filter(({ stepsPerYear }) => stepsPerYear <= 20))(
  '$scheme has its published bias on $case at $stepsPerYear steps a year',
  async ({ case: name, scheme, stepsPerYear, bias, stdError }) => {
    const { model, payoff, value } = reference(name);
    const steps = stepsPerYear * payoff.maturity;
    const estimate = await price({ model, payoff, scheme, steps, paths: 2 ** 16 });
    const both = Math.hypot(estimate.stdError, stdError);
    expectEstimate({ ...estimate, stdError: both }, value + bias, 0.05);
  },
);

test.each([
  ['qe', -0.9],
  ['qe', 0.9],
  ['tg', -0.9],
  ['tg', 0.9],
] as const)('%s keeps the forward over long steps at a correlation of %d', async (scheme, rho) => {
  const model = { ...heston, rate: 0, kappa: 2, xi: 0.3, rho };
  const { values } = await simulate({
    model,
    scheme,
    maturity: 4,
    steps: 2,
    at: 1,
    paths: 2 ** 17,
  });
  const { mean, stdError } = meanOf(values.S.filter((_, i) => i % 2 === 1));
  expectEstimate({ value: mean, stdError }, 100, 0.4);
});

test('qe has a martingale correction however long the step', async () => {
  const { model, payoff } = reference('heston-rho-plus09-10y-call');
  const job = { model, payoff: { ...payoff, type: 'put', strike: 1e4 }, steps: 1, paths: 2 ** 16 };
  const { value } = await price({ ...job, varianceReduction: 'none' });
  // Far in the money, a put is the strike less the spot, short of the tail that the strike cuts off.
  const spot = 1e4 * Math.exp(-model.rate * payoff.maturity) - value;
  expect(spot).toBeGreaterThan(90);
  expect(spot).toBeLessThan(103);
});

test.each([
  { kappa: 1e7 },
  { kappa: 0.5, xi: 1, rho: 0, maturity: 2 },
  { v0: 0.11, kappa: 1.2, theta: 0.022, xi: 1.6, rho: 0.18, maturity: 0.75 },
  { v0: 0.5, kappa: 2.4, theta: 0.01, xi: 0.3, rho: -0.9, maturity: 2, strike: 160 },
])('the defaults keep their promise at %j', async ({ maturity = 1, strike = 100, ...fields }) => {
  const job = {
    model: { ...heston, ...fields },
    payoff: { ...call, type: 'put', strike, maturity },
  } as const;
  const truth = analytic(job);
  expectEstimate(await price({ ...job, paths: 2 ** 17 }), truth, 0.01, 0.003 * truth + 0.01);
});

test('an option that a scheme lacks is refused, with the schemes that have it', async () => {
  const scheme = { kind: 'choi-kwok', martingale: true } as const;
  const error = await failure(() => price({ model: heston, payoff: call, scheme }));
  expect(error).toMatchObject({ code: 'UNSUPPORTED', path: 'scheme.martingale' });
  expect(error.message).toContain('qe, tg');
});
