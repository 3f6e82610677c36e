import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, greeks, price, priceBook, simulate } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  readData,
} from '../support.js';
import { equicorrelated } from './support.js';

const surface = { times: [0], spots: [50, 100, 150], volatilities: [[0.4, 0.22, 0.18]] };
const skewed = { kind: 'local-volatility', spot: 100, rate: 0.03, surface } as const;
const curved = {
  ...blackScholes,
  spot: 80,
  dividend: 0.01,
  volatility: { times: [0.3, 1], values: [0.4, 0.25] },
};
const quanto = { volatility: 0.2, correlation: 0.6 };

/** The assets are called A, B, C. Each is a model, or { model, quanto }. */
const together = (assets, rho = 0.5, rate = 0.05) =>
  ({
    kind: 'multi-asset',
    rate,
    assets: assets.map((asset, i) => ({
      name: 'ABC'[i],
      ...(asset.kind ? { model: asset } : asset),
    })),
    correlation: equicorrelated(assets.length, rho),
  }) as const;
const paying = (amount: string, more = {}) =>
  ({ kind: 'script', maturity: 1, events: [{ at: [1], do: `pay(${amount})` }], ...more }) as const;
const mixed = together([heston, { model: skewed, quanto }, curved]);
const worstOf = { ...call, kind: 'basket', type: 'put', of: 'min' } as const;

test.each([-0.5, 0.3, 1])(
  'each asset reprices its own vanillas at a correlation of %d',
  async (rho) => {
    const paysCash = { ...skewed, cashDividends: [{ time: 0.4, amount: 3 }] };
    const models = [curved, heston, paysCash];
    const payoffs = [...'ABC'].map((name) => paying(`max(95 - ${name}, 0)`));
    const { estimates } = await priceBook({
      model: together(models, rho),
      payoffs,
      paths: 2 ** 16,
    });
    const payoff = { ...call, type: 'put', strike: 95 } as const;
    for (const [i, model] of models.entries()) {
      const alone = await price({ model, payoff, paths: 2 ** 16 });
      const rediscounted = alone.value * Math.exp(model.rate - 0.05);
      expectEstimate(estimates[i], rediscounted, 0.02, 4.5 * alone.stdError);
    }
  },
);

test('with Black-Scholes assets it is multi-black-scholes, draw for draw', async () => {
  const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);
  const asset = fc.record({
    spot: hundredths(5000, 15000),
    dividend: hundredths(0, 5),
    volatility: fc.oneof(hundredths(0, 60), fc.constant(curved.volatility)),
  });
  const payoffs = fc.constantFrom(
    worstOf,
    paying('S[1] - S[0]'),
    { ...call, kind: 'lookback', monitoring: 'continuous' } as const,
    { ...call, kind: 'american', type: 'put', of: 'sum', strike: 200, exercises: 3 } as const,
  );
  const assets = fc.array(asset, { minLength: 2, maxLength: 3 });
  const holds = fc.asyncProperty(
    assets,
    hundredths(-50, 100),
    payoffs,
    async (all, rho, payoff) => {
      const model = together(
        all.map((own) => ({ ...blackScholes, ...own })),
        rho,
      );
      const twin = { ...model, kind: 'multi-black-scholes', assets: all } as const;
      const { value } = await price({ model: twin, payoff, paths: 2048 });
      expect((await price({ model, payoff, paths: 2048 })).value).toBeCloseTo(value, 7);
    },
  );
  await fc.assert(holds, { seed: 1, numRuns: 16 });
});

test('the spots are correlated as given, and a variance with another spot through its own', async () => {
  const model = together([heston, blackScholes], 0.8);
  const { values } = await simulate({ model, maturity: 1e-4, paths: 20_000, steps: 1 });
  expect(Object.keys(values)).toEqual(['A', 'B', 'A.v']);
  const moves = (name: string) =>
    values[name].filter((_, i) => i % 2).map((x) => x - values[name][0]);
  const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
  const between = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  const [a, b, v] = ['A', 'B', 'A.v'].map(moves);
  expect(between(a, b)).toBeCloseTo(0.8, 1.6);
  expect(between(a, v)).toBeCloseTo(heston.rho, 1.6);
  expect(between(b, v)).toBeCloseTo(0.8 * heston.rho, 1.6);
});

test('a tolerance holds an exchange of two assets that only look stepped', async () => {
  const flat = { ...skewed, rate: 0.05, surface: { ...surface, volatilities: [[0.3, 0.3, 0.3]] } };
  const still = { ...heston, v0: 0.16, xi: 0 };
  // With ξ = 0 the volatility is known, and the covariance is the integral of its root.
  const variances = Array.from(
    { length: 1000 },
    (_, i) => 0.04 + 0.12 * Math.exp(-0.0015 * (i + 0.5)),
  );
  const total = variances.reduce(
    (sum, v) => sum + (v + 0.09 - 2 * 0.9 * 0.3 * Math.sqrt(v)) / 1000,
    0,
  );
  const truth = analytic({
    model: { ...blackScholes, rate: 0, volatility: Math.sqrt(total) },
    payoff: call,
  });
  const payoff = { ...call, kind: 'spread', strike: 0 } as const;
  const estimate = await price({ model: together([flat, still], 0.9), payoff, tolerance: 0.01 });
  expectEstimate(estimate, truth, 0.005, estimate.bias);
});

test.each(readData('scripts').filter(({ job }) => job.model.kind === 'multi-asset'))(
  '$id has its independent value',
  async ({ job, right, rightError }) => {
    const estimate = await price({ ...job, paths: 2 ** 15 });
    expectEstimate(
      { ...estimate, stdError: Math.hypot(estimate.stdError, rightError) },
      right,
      right / 1000,
    );
  },
);

describe('quanto', () => {
  const drag = quanto.volatility * quanto.correlation;
  const flat = { ...surface, volatilities: [[0.2, 0.2, 0.2]] };

  test.each([
    ['black-scholes', blackScholes],
    ['local volatility', { ...skewed, rate: 0.05, surface: flat }],
    ['heston', { ...heston, xi: 1e-4 }],
  ])('is a yield under a steady %s', async (_, model) => {
    const truth = analytic({ model: { ...blackScholes, dividend: drag * 0.2 }, payoff: call });
    const job = { model: together([{ model, quanto }]), payoff: call, paths: 2 ** 14 };
    expectEstimate(await price(job), truth, 0.01);
  });

  test('follows a curve of volatility', async () => {
    const later = Math.sqrt((0.25 ** 2 - 0.3 * 0.4 ** 2) / 0.7);
    const dividend = curved.dividend + drag * (0.3 * 0.4 + 0.7 * later);
    const truth = analytic({ model: { ...curved, dividend }, payoff: call });
    const job = { model: together([{ model: curved, quanto }]), payoff: call };
    expectEstimate(await price(job), truth, 0.005);
  });

  test('follows a local volatility, as the change of measure does', async () => {
    // Where B is lognormal with no drift, weighting by it is the change of measure itself.
    const rate = { ...blackScholes, spot: 1, rate: 0, volatility: quanto.volatility };
    const weighted = together([skewed, rate], -quanto.correlation);
    const truth = await price({ model: weighted, payoff: paying('B * max(95 - A, 0)') });
    const model = together([{ model: skewed, quanto }]);
    const estimate = await price({ model, payoff: paying('max(95 - A, 0)') });
    expectEstimate(estimate, truth.value, 0.002, 4.5 * truth.stdError);
  });
});

test('a script sees each state by name and by index, and may take a name for itself', async () => {
  const paid = async (payoff) => (await price({ model: mixed, payoff, paths: 64, steps: 2 })).value;
  expect(await paid(paying('A - S[0] + C - S[2] + A.v - v[0]'))).toBeCloseTo(0, 12);
  const byIndex = await paid(paying('2 * S[1]'));
  expect(await paid(paying('B * S[1]', { parameters: { B: 2 } }))).toBe(byIndex);
  expect(await paid(paying('B * S[1]', { state: { B: 2 } }))).toBe(byIndex);
  const events = [{ at: [1], do: '{ const B = 1 } let A = 2; pay(A * B)' }];
  expect(await paid(paying('', { events }))).toBe(byIndex);
});

test("the Greeks of a payoff on one asset are that asset's own", async () => {
  const model = together([skewed, { ...heston, spot: 5000 }]);
  const payoff = { ...call, type: 'put', strike: 5000 } as const;
  const slope = (field: string, step: number) => {
    const alone = model.assets[1].model;
    const at = (move: number) =>
      analytic({ model: { ...alone, [field]: alone[field] + move }, payoff });
    return (at(step) - at(-step)) / (2 * step);
  };
  const truths = {
    'delta[1]': slope('spot', 1),
    'vega[1]': slope('v0', 1e-4) * 0.4,
    'model.assets[1].model.xi': slope('xi', 1e-3),
  };
  const names = ['delta[0]', ...Object.keys(truths)];
  const job = { model, payoff: paying('max(5000 - B, 0)'), greeks: names, paths: 2 ** 15 };
  const found = (await greeks(job)).greeks;
  expect(found['delta[0]'].value).toBeCloseTo(0, 12);
  for (const [name, truth] of Object.entries(truths)) {
    expectEstimate(found[name], truth, Math.abs(truth) / 10, Math.abs(truth) / 300);
  }
});

test('rho moves every rate of the paying currency, and no other', async () => {
  const model = together([blackScholes, { model: blackScholes, quanto }]);
  const fields = ['model.rate', 'model.assets[0].model.rate', 'model.assets[1].model.rate'];
  const job = { model, payoff: worstOf, paths: 2 ** 15, greeks: ['rho', ...fields, 'all'] };
  const found = (await greeks(job)).greeks;
  const [outer, own, foreign] = fields.map((name) => found[name].value);
  expect(foreign).toBeLessThan(-10);
  expectEstimate(found.rho, outer + own, 0.2);
});

test('adjoints agree with bumps for every market number', async () => {
  const paysCash = { ...skewed, cashDividends: [{ time: 0.4, amount: 3 }] };
  const model = together([
    { model: curved, quanto },
    { model: paysCash, quanto },
  ]);
  const job = { model, payoff: worstOf, greeks: ['all', 'rho'], paths: 2 ** 16, steps: 4 };
  const adjoints = (await greeks({ ...job, method: 'adjoint' })).greeks;
  const bumps = (await greeks({ ...job, method: 'bump' })).greeks;
  for (const [name, { value, stdError }] of Object.entries(bumps)) {
    expectEstimate(adjoints[name], value, 0.01 + Math.abs(value) / 10, 4.5 * stdError);
  }
});

test('an American put on one of the assets is worth what it is alone', async () => {
  const payoff = { ...call, kind: 'american', type: 'put', exercises: 6 } as const;
  const alone = await price({ model: heston, payoff, paths: 2 ** 14 });
  const model = together([heston, skewed]);
  expectEstimate(await price({ model, payoff, paths: 2 ** 14 }), alone.value, 0.03, 0.03);
});

test.each([undefined, 'log-euler', 'tg'] as const)(
  'both engines agree under %s',
  async (scheme) => {
    await expectParity({ model: mixed, payoff: worstOf, scheme, paths: 512, steps: 4 });
  },
);

test('what is reported gives the same bits', async () => {
  const job = { model: mixed, payoff: worstOf, paths: 4096 };
  const { value, scheme, varianceReduction } = await price(job);
  expect((await price({ ...job, scheme, varianceReduction })).value).toBe(value);
});

test.each([
  ['model.assets[1].name', together([heston, { model: heston, name: 'A' }])],
  ['model.assets[0].name', together([{ model: heston, name: 'S&P 500' }])],
  ['model.assets[0].name', together([{ model: heston, name: 't' }])],
  ['model.assets[0].model.kind', together([{ ...heston, kind: 'bates' }])],
  [
    'model.assets[1].model.surface.spots[1]',
    together([heston, { ...skewed, surface: { ...surface, spots: [2, 1, 3] } }]),
  ],
  [
    'model.assets[0].quanto.correlation',
    together([{ model: heston, quanto: { ...quanto, correlation: 2 } }]),
  ],
  ['model.correlation', { ...mixed, correlation: [[1]] }],
  ['scheme', mixed, 'exact'],
  ['scheme', mixed, 'broadie-kaya'],
] as const)('bad input names %s', async (path, model, scheme?) => {
  const error = await failure(() => price({ model, payoff: call, scheme }));
  expect(error.path).toBe(path);
  expect(error.message.startsWith(path)).toBe(true);
});

test('a warning names the asset', async () => {
  const model = together([heston, { ...blackScholes, volatility: 20 }]);
  const { warnings } = await simulate({ model, maturity: 1, paths: 1, steps: 1 });
  expect(warnings[0].message).toMatch(/^model\.assets\[1\]\.model\.volatility reaches 20/);
});

test.each([[[0.89, 1]], [undefined]])(
  'an American call sees the dividends of any asset, with the exercises %j',
  async (exercises) => {
    const paying = { ...blackScholes, cashDividends: [{ time: 0.9, amount: 15 }] };
    const payoff = { ...call, kind: 'american', exercises };
    const model = {
      kind: 'multi-asset',
      rate: blackScholes.rate,
      assets: [blackScholes, paying].map((each, i) => ({ name: `S${i}`, model: each })),
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
    };
    const alone = await price({ model: paying, payoff, paths: 2 ** 14 });
    const second = await price({ model, payoff: { ...payoff, weights: [0, 1] }, paths: 2 ** 14 });
    expectEstimate(second, alone.value, 0.02, 4.5 * alone.stdError + 0.002 * alone.value);
  },
);
