import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshCase } from '../../bench/support/fresh.mjs';
import { inPrecision, judge, unwarned } from '../../bench/support/judge.mjs';
import * as pathwise from '../../src/index.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';

const { analytic, capabilities, price, priceSync, verify } = pathwise;
const precision = 'single';
const jumps = { intensity: 1, mean: -0.1, volatility: 0.15 };
const surface = {
  times: [0, 1],
  spots: [80, 120],
  volatilities: [
    [0.25, 0.18],
    [0.24, 0.19],
  ],
};
const assets = [
  { spot: 100, volatility: 0.2 },
  { spot: 90, volatility: 0.3 },
];
const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12 };
const barrier = { ...call, kind: 'barrier', barrier: 85, knock: 'down-out', monitoring: 12 };
const script = (text: string) => ({ kind: 'script', maturity: 1, events: [{ at: [1], do: text }] });
const codes = ({ warnings }) => warnings.map(({ code }) => code);

const JOBS = {
  'an Asian': { model: blackScholes, payoff: asian },
  'a barrier': { model: blackScholes, payoff: barrier },
  'a lookback': {
    model: blackScholes,
    payoff: { ...call, kind: 'lookback', monitoring: 'continuous' },
  },
  'an American': {
    model: blackScholes,
    payoff: { ...call, kind: 'american', type: 'put', exercises: 6 },
  },
  'a script that jumps': { model: heston, payoff: script('pay(S > 100)'), steps: 4 },
  'a far tail': { model: blackScholes, payoff: { ...call, strike: 300 } },
  'antithetic paths': {
    model: blackScholes,
    payoff: call,
    varianceReduction: { antithetic: true },
  },
  strata: { model: blackScholes, payoff: asian, varianceReduction: { sampling: 'stratified' } },
  Merton: { model: { ...blackScholes, kind: 'merton', jumps }, payoff: asian },
  Bates: { model: { ...heston, kind: 'bates', jumps }, payoff: asian, steps: 12 },
  'local volatility': {
    model: { kind: 'local-volatility', spot: 100, rate: 0.05, surface },
    payoff: call,
    steps: 8,
  },
  'a basket': {
    model: {
      kind: 'multi-black-scholes',
      rate: 0.03,
      assets,
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
    },
    payoff: { ...call, kind: 'basket', of: 'sum', strike: 190 },
  },
  CIR: {
    model: { kind: 'cir', x0: 0.04, kappa: 0.5, theta: 0.04, sigma: 0.3 },
    payoff: { ...call, strike: 0.04 },
  },
  ...Object.fromEntries(
    ['log-euler', 'qe', 'tg', 'almost-exact', 'choi-kwok'].map((scheme) => [
      `Heston by ${scheme}`,
      { model: heston, payoff: call, scheme, steps: 4, varianceReduction: 'none' },
    ]),
  ),
};

describe.each(Object.entries(JOBS))('%s', (_, terms) => {
  const job = { ...terms, paths: 4096, precision };

  test('runs in floats, and the engines agree', async () => {
    const { agree, native, reference } = await verify(job);
    expect(agree, `${native.value} against ${reference.value}`).toBe(true);
    expect([native.precision, reference.precision, codes(native)]).toEqual([
      precision,
      precision,
      [],
    ]);
  });

  test('is the price of doubles, with as small an error', async () => {
    const large = { ...job, paths: 2 ** 15 };
    const doubles = await price({ ...large, precision: 'double' });
    expectEstimate(await price(large), doubles.value, 2 * doubles.stdError, 4.5 * doubles.stdError);
  });
});

test('gives the same bits on any threads, with any fused instruction set, sync or async', async () => {
  const job = { model: heston, payoff: asian, paths: 50_000, precision };
  const { value, stdError } = priceSync(job, { threads: 1 });
  for (const isa of capabilities().isas.slice(0, -1)) {
    expect(await price(job, { threads: 3, isa, onProgress() {} })).toMatchObject({
      value,
      stdError,
    });
  }
  expect(await price(job)).toMatchObject({ value, stdError });
});

test('the correction removes what floats lose on every path', async () => {
  // Sobol points are the same draws in both precisions. A float keeps 1e6 + 0.04 as 1e6 + 0.0625.
  const payoff = { ...script('pay(S - 100); pay(large)'), parameters: { large: 0 } };
  const job = {
    model: blackScholes,
    payoff,
    paths: 2 ** 14,
    varianceReduction: { sampling: 'sobol' },
  };
  fc.assert(
    fc.property(fc.double({ min: 100, max: 1000, noNaN: true }), (large) => {
      const each = { ...job, payoff: { ...payoff, parameters: { large } } };
      const [doubles, floats] = [priceSync(each), priceSync({ ...each, precision })];
      expect(floats.precision).toBe(precision);
      expect(Math.abs(floats.value - doubles.value)).toBeLessThan(4e-6);
    }),
    { seed: 1, numRuns: 10 },
  );
  const fixed = await price({ model: blackScholes, payoff: script('pay(1e6 + 0.04)'), precision });
  expect(fixed.value).toBeCloseTo((1e6 + 0.04) * Math.exp(-0.05), 8);
});

test.each([
  ['a tiny volatility', { model: { ...blackScholes, rate: 0, volatility: 1e-8 }, payoff: call }],
  ['a price below the least float', { model: blackScholes, payoff: { ...call, strike: 2500 } }],
  [
    'a payoff above the largest',
    { model: blackScholes, payoff: script('pay(exp(80) * S * S * S)') },
  ],
  [
    'an edge that is too sharp for floats',
    { model: { ...blackScholes, rate: 0, volatility: 2e-4 }, payoff: script('pay(S > 100)') },
  ],
])('with %s it runs in doubles, and says so', async (_, job) => {
  const { value, interval } = await price(job);
  const estimate = await price({ ...job, precision });
  expect(estimate).toMatchObject({ value, interval, precision: 'double' });
  expect(codes(estimate)).toContain('precision');
});

test('a path that is NaN in doubles too is an error that says where', async () => {
  const job = { model: blackScholes, payoff: script('pay(log(S - 100))') };
  const { message } = await failure(() => price(job));
  expect(await failure(() => price({ ...job, precision }))).toMatchObject({
    code: 'NUMERICAL',
    message,
  });
});

test.each([
  { sampling: 'sobol', allocation: 'tails' },
  { sampling: 'stratified', allocation: 'optimal' },
])('a point that is moved far into the upper tail stays where it belongs: %j', async (methods) => {
  const job = { model: { ...blackScholes, volatility: 0.27 }, payoff: { ...call, maturity: 30 } };
  const estimate = await price({ ...job, paths: 2 ** 20, varianceReduction: methods, precision });
  expect(estimate.precision).toBe(precision);
  expectEstimate(estimate, analytic(job), 0.05);
});

test('jobs that are hard on floats are covered', async () => {
  const outcomes = [];
  for (const family of ['tiny-volatility', 'far-spot']) {
    for (let index = 0; index < 30; index++) {
      outcomes.push(
        await judge(pathwise, inPrecision(freshCase(pathwise, family, index), precision)),
      );
    }
  }
  const prices = unwarned(outcomes, 'price');
  expect(prices.length).toBeGreaterThan(55);
  expect(prices.filter(({ miss }) => miss > 4.5 / 1.96)).toEqual([]);
  expect(outcomes.filter(({ gaveUpFloats }) => !gaveUpFloats).length).toBeGreaterThan(30);
});

test('serves books, Greeks, scenarios, cash flows, levels and bounds', async () => {
  const base = { model: blackScholes, paths: 2 ** 14, precision };
  const truth = analytic({ model: blackScholes, payoff: call });
  const put = { ...call, type: 'put' };

  const { total } = await pathwise.priceBook({
    ...base,
    payoffs: [call, { ...put, quantity: -1 }],
    varianceReduction: 'none',
  });
  expectEstimate(total, 100 - 100 * Math.exp(-0.05), 0.2);

  const { delta } = pathwise.analyticGreeks({ model: blackScholes, payoff: call });
  const plain = { ...base, payoff: call, varianceReduction: 'none' };
  const risks = [];
  for (const method of ['pathwise', 'adjoint', 'bump']) {
    risks.push(await pathwise.greeks({ ...plain, greeks: ['delta'], method }));
    expectEstimate(risks.at(-1).greeks.delta, delta, 0.01);
  }

  const ladder = await pathwise.scenarios({ ...plain, scenarios: [{}, { 'model.spot': 101 }] });
  const moved = analytic({ model: { ...blackScholes, spot: 101 }, payoff: call });
  expect(ladder.rows[0].change).toBe(0);
  expectEstimate(
    { value: ladder.rows[1].change, stdError: ladder.rows[1].changeStdError },
    moved - truth,
    0.01,
  );

  const flows = await pathwise.cashFlows({ ...base, payoff: script('pay(max(S - 100, 0))') });
  expectEstimate(flows.rows[0], truth, 0.01);

  const levels = await pathwise.multilevel({
    model: blackScholes,
    payoff: call,
    rmse: 0.05,
    precision,
  });
  expectEstimate(levels, truth, 0.05, 0.05);

  const { lower } = await pathwise.americanBounds({
    ...base,
    payoff: { ...call, kind: 'american', exercises: 4 },
    varianceReduction: 'none',
  });
  expectEstimate(lower, truth, 0.2);

  const all = [total, ...risks, ladder.base, flows.estimate, levels, lower];
  expect(all.map((estimate) => estimate.precision)).toEqual(all.map(() => precision));
});

test('another precision is refused by its field', async () => {
  const error = await failure(() =>
    price({ model: blackScholes, payoff: call, precision: 'half' }),
  );
  expect(error).toMatchObject({ code: 'INVALID_INPUT', path: 'precision' });
});
