import { describe, expect, test } from 'vitest';
import { coverageCases } from '../../bench/support/methods.mjs';
import { analytic, price, priceSync } from '../../src/index.js';
import { payoffs } from '../pricing/payoffs.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  referencePrices,
} from '../support.js';

const asian = {
  kind: 'asian',
  type: 'call',
  strike: 100,
  maturity: 1,
  average: 'arithmetic',
  fixings: 12,
};

test.each(coverageCases(referencePrices))(
  '$method covers the price of a $name',
  ({ job, value }) => {
    const seeds = 100;
    let covered = 0;
    let squaredMisses = 0;
    for (let seed = 0; seed < seeds; seed++) {
      const estimate = priceSync({ ...job, paths: 4096, seed }, { threads: 1 });
      covered += Number(estimate.interval[0] <= value && value <= estimate.interval[1]);
      squaredMisses += ((estimate.value - value) / estimate.stdError) ** 2;
      expect(estimate.stdError).toBeLessThan(0.05 * value);
    }
    // Each bound is 4.5 standard errors of its own statistic.
    expect(covered).toBeGreaterThanOrEqual(0.95 * seeds - 4.5 * Math.sqrt(0.95 * 0.05 * seeds));
    expect(Math.abs(squaredMisses / seeds - 1)).toBeLessThan(4.5 * Math.sqrt(2 / seeds));
  },
);

test.each([
  [blackScholes, call, { sampling: 'stratified' }, 100],
  [blackScholes, call, { sampling: 'stratified', allocation: 'optimal' }, 3000],
  [blackScholes, call, { momentMatching: true }, 15],
  [blackScholes, { ...call, strike: 170 }, { importance: true }, 30],
  [blackScholes, asian, { controls: ['geometric-asian'] }, 500],
  [blackScholes, asian, { sampling: 'sobol' }, 1500],
  [blackScholes, asian, 'auto', 10_000],
  [heston, call, { controls: ['black-scholes'] }, 1.5],
  [heston, call, 'auto', 100],
])(
  'under $kind, %j with %j divides the variance across seeds by %d',
  (model, payoff, varianceReduction, factor) => {
    const job = { model, payoff, paths: 2 ** 15, steps: model === heston ? 8 : undefined };
    const values = Array.from(
      { length: 40 },
      (_, seed) => priceSync({ ...job, varianceReduction, seed }).value,
    );
    const mean = values.reduce((a, b) => a + b) / values.length;
    const variance =
      values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
    const plain = priceSync({ ...job, varianceReduction: 'none' });
    expect(plain.stdError ** 2 / variance).toBeGreaterThan(factor);
  },
);

const combinations = [
  { antithetic: true, importance: true, momentMatching: true, controls: ['underlying'] },
  { sampling: 'stratified', allocation: 'optimal', importance: true, antithetic: true },
  { sampling: 'stratified', controls: ['black-scholes', 'underlying'] },
  { sampling: 'sobol', importance: true, antithetic: true, controls: ['black-scholes'] },
  { sampling: 'sobol', conditional: true, controls: ['underlying', 'black-scholes'] },
  { conditional: true, importance: true, momentMatching: true },
];

describe.each(combinations)('%j', (varianceReduction) => {
  const names = [
    'digital',
    'discrete barrier',
    'touch',
    ...(varianceReduction.conditional ? [] : ['asian', 'lookback']),
  ];

  test.each(names)('leaves the mean of a %s under Heston as it was', async (name) => {
    const job = { model: heston, payoff: payoffs[name], steps: 4 };
    const plain = await price({ ...job, paths: 2 ** 21, varianceReduction: 'none', seed: 1 });
    const reduced = await price({ ...job, paths: 2 ** 17, varianceReduction });
    const stdError = Math.hypot(plain.stdError, reduced.stdError);
    expectEstimate({ value: reduced.value, stdError }, plain.value, 0.01 * plain.value);
  });

  test('is the same on both engines and at any thread count', async () => {
    const job = {
      model: heston,
      payoff: payoffs['discrete barrier'],
      steps: 2,
      paths: 3000,
      varianceReduction,
    };
    await expectParity(job);
    expect((await price(job, { threads: 7 })).value).toBe(priceSync(job, { threads: 1 }).value);
  });
});

describe('controls', () => {
  const job = { model: blackScholes, payoff: asian, paths: 2 ** 14 };
  const using = (...controls) => ({ varianceReduction: { controls } });

  test('a perfect one gives the exact value', () => {
    const { value, stdError } = priceSync({ ...job, payoff: call, ...using('european') });
    expect(value).toBeCloseTo(analytic({ model: blackScholes, payoff: call }), 10);
    expect(stdError).toBeLessThan(1e-8);
  });

  test('collinear and constant ones change nothing', () => {
    const known = (payoff) => ({ payoff, value: analytic({ model: blackScholes, payoff }) });
    const extra = [
      known({ ...call, type: 'put', quantity: -2 }),
      known({ ...call, strike: 1e6 }),
      'european',
    ];
    const few = priceSync({ ...job, ...using('european', 'underlying') });
    const many = priceSync({ ...job, ...using('european', 'underlying', ...extra) });
    expect(many.value).toBeCloseTo(few.value, 9);
    expect(many.stdError).toBeCloseTo(few.stdError, 9);
  });

  test("the user's own brings its dates to the grid", () => {
    const payoff = { ...asian, average: 'geometric', fixings: 5, maturity: 1.25 };
    const estimate = priceSync({
      ...job,
      ...using({ payoff, value: analytic({ model: blackScholes, payoff }) }),
    });
    expectEstimate(
      estimate,
      referencePrices.find(({ id }) => id === 'asian-arith-12-call').value,
      0.03,
    );
    expect(estimate.steps).toBe(13);
  });
});

test('dimensions past the Sobol table are padded', () => {
  const job = { model: blackScholes, payoff: call, steps: 25_000, paths: 1024 };
  expectEstimate(
    priceSync({ ...job, varianceReduction: { sampling: 'sobol' } }),
    analytic(job),
    0.2,
  );
});

test('auto simulates even where there is a closed form', () => {
  const once = { ...payoffs.touch, monitoring: 1 };
  for (const payoff of [call, payoffs.digital, payoffs['geometric asian'], payoffs.barrier, once]) {
    for (const steps of [undefined, 1]) {
      const [a, b] = [1, 2].map((seed) => priceSync({ model: blackScholes, payoff, steps, seed }));
      expect(a.stdError).toBeGreaterThan(1e-8);
      expect(a.varianceReduction).toEqual(b.varianceReduction);
    }
  }
});

test.each([
  [{ allocation: 'optimal' }, {}, 'allocation', 'stratified'],
  [{ momentMatching: true, sampling: 'sobol' }, {}, 'momentMatching', 'one of the two'],
  [{ conditional: true }, { payoff: asian }, 'conditional', 'european, digital'],
  [{ conditional: true }, { scheme: 'euler' }, 'conditional', '"exact"'],
  [{ controls: ['geometric-asian'] }, {}, 'controls[0]', 'asian payoff'],
  [{ controls: ['european'] }, { scheme: 'euler' }, 'controls[0]', 'bias'],
  [{ controls: ['underlying', 'european'] }, { model: heston }, 'controls[1]', 'bias'],
])('%j is refused with %j', async (varianceReduction, change, field, words) => {
  const error = await failure(() =>
    price({ model: blackScholes, payoff: call, varianceReduction, ...change }),
  );
  expect(error.path).toBe(`varianceReduction.${field}`);
  expect(error.message).toContain(words);
});
