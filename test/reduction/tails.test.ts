import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, greeks, priceBook, priceSync } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  readData,
} from '../support.js';

const run = (job) => priceSync(job, { threads: 1 });
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const faults = readData('faults').filter(({ id }) => /basket|variance/.test(id));
const fault = (name: string) => faults.find(({ id }) => id === name);
const fewPaths = { tolerance: undefined, relativeTolerance: undefined, paths: 2048 };
const basket = fault('basket-far-out-0');
const explosive = fault('infinite-variance-0');
const wild = { ...blackScholes, volatility: 1.2 };

function covered(job, truth: number, seeds: number): number {
  const estimates = Array.from({ length: seeds }, (_, seed) => run({ ...job, seed }));
  expect(estimates.flatMap(codes)).toEqual([]);
  return estimates.filter(({ interval: [low, high] }) => low <= truth && truth <= high).length;
}

test.each(faults.filter((each) => each !== explosive))(
  '$id is covered on 17 seeds of 20',
  ({ job, right }) => expect(covered(job, right.value, 20)).toBeGreaterThanOrEqual(17),
);

describe('a mixture', () => {
  test('gives the same bits when passed back, and runs in both engines', async () => {
    const job = { ...basket.job, ...fewPaths };
    const { value, steps, varianceReduction } = run(job);
    expect(varianceReduction.importance).toBe('mixture');
    expect(run({ ...job, steps, varianceReduction }).value).toBe(value);
    await expectParity(job);
  });

  test('runs on the same draws after a small change in the model', () => {
    const { model } = basket.job;
    const at = (spot: number) => {
      const assets = model.assets.with(0, { ...model.assets[0], spot });
      return run({ ...basket.job, ...fewPaths, model: { ...model, assets } });
    };
    expect(Math.abs(at(100.0001).value - at(100).value)).toBeLessThan(1e-3 * at(100).stdError);
  });

  test.each(['random', 'stratified', 'sobol'])('keeps the mean with %s sampling', (sampling) => {
    const varianceReduction = { sampling, importance: true, antithetic: true };
    const estimate = run({ ...basket.job, varianceReduction });
    expectEstimate(estimate, basket.right.value, 0.004);
  });

  test('does not replace the one drift of a seeded value, which warns', () => {
    const job = { ...basket.job, ...fewPaths, steps: 1, varianceReduction: { importance: true } };
    expect(run(job).varianceReduction).toEqual({ importance: true });
    expect(codes(run(job))).toEqual(['heavy-tail']);
  });

  test.each([
    [blackScholes, { strike: 400 }],
    [wild, { maturity: 30 }],
  ])('moves the extreme within a step', (model, terms) => {
    const job = {
      model,
      payoff: { ...call, kind: 'lookback', monitoring: 'continuous', ...terms },
    };
    expectEstimate(run(job), analytic(job), 0.01 * analytic(job));
  });
});

describe('parity', () => {
  test('prices a call of infinite variance', () => {
    const estimate = run(explosive.job);
    expect(Math.abs(estimate.value - explosive.right.value)).toBeLessThan(explosive.job.tolerance);
    expect(estimate.warnings).toEqual([]);
  });

  test.each([
    call,
    { ...call, kind: 'digital', pays: 'asset' },
    { ...call, kind: 'asian', average: 'arithmetic', fixings: 3, pastFixings: [90], quantity: -2 },
  ])('keeps the price and the delta of a $kind', async (payoff) => {
    const job = { model: blackScholes, payoff, paths: 2 ** 14 };
    const varianceReduction = { sampling: 'sobol', parity: true };
    const plain = await greeks({ ...job, greeks: ['delta'], paths: 2 ** 17 });
    const byPut = await greeks({ ...job, greeks: ['delta'], varianceReduction });
    expectEstimate(byPut, plain.value, 0.1, 4.5 * plain.stdError);
    const { value, stdError } = plain.greeks.delta;
    expectEstimate(byPut.greeks.delta, value, 0.05, 4.5 * stdError + 0.003 * Math.abs(value));
    await expectParity({ ...job, paths: 2048, varianceReduction });
  });
});

test.each([
  [{ parity: true }, 'parity'],
  [{ allocation: 'tails' }, 'allocation'],
  [{ scramble: 4096 }, 'scramble'],
  [{ importance: 'both' }, 'importance'],
])('%j is refused for a put', async (varianceReduction, field) => {
  const job = { model: blackScholes, payoff: { ...call, type: 'put' }, varianceReduction };
  expect((await failure(() => run(job))).path).toBe(`varianceReduction.${field}`);
});

test.each([
  ['max(S - 100, 0)', ['heavy-tail']],
  ['max(100 - S, 0)', []],
])('plain paths of large variance that pay %s warn %j', (paid, expected) => {
  const payoff = { kind: 'script', maturity: 6, events: [{ at: 1, do: `pay(${paid})` }] };
  const estimate = run({ model: wild, payoff, varianceReduction: 'none' });
  expect(codes(estimate).filter((code) => code !== 'few-hits')).toEqual(expected);
});

test.each([45, 35])('a digital struck at %d of 100 is covered', (strike) => {
  const job = { model: blackScholes, payoff: { ...call, kind: 'digital', pays: 'cash', strike } };
  // 4.5 standard errors below 95 of 100.
  expect(covered({ ...job, paths: 2 ** 14 }, analytic(job), 100)).toBeGreaterThanOrEqual(86);
});

test('a Heston call deep in the money is not left to a control', () => {
  const job = { model: heston, payoff: { ...call, strike: 40, maturity: 0.25 }, paths: 2 ** 14 };
  expect(run(job).varianceReduction.controls).toBeUndefined();
  expectEstimate(run(job), analytic(job), 0.005);
});

test('a drift reaches the whole tail of exact CIR', () => {
  const model = { kind: 'cir', x0: 0.04, kappa: 0.5, theta: 0.04, sigma: 0.3 };
  const varianceReduction = { sampling: 'sobol', importance: true };
  const job = { model, payoff: { ...call, strike: 0.45 }, paths: 2 ** 19, varianceReduction };
  // The integral of SciPy's noncentral chi-square tail.
  expectEstimate(run(job), 2.14011e-6, 4e-9);
});

test('a book that is hedged exactly is worth 0 with no warning', async () => {
  const payoffs = [call, { ...call, quantity: -1 }];
  const { total } = await priceBook({ model: blackScholes, payoffs, tolerance: 0.01 });
  expect(total).toMatchObject({ value: 0, stdError: 0, warnings: [] });
});

test("a scramble follows the contract's terms, and not the model, the maturity or the quantity", () => {
  const scrambleOf = (model, payoff) =>
    run({ model, payoff, paths: 2048 }).varianceReduction.scramble;
  const near = fc.double({ min: 0.9, max: 1.1, noNaN: true });
  const unmoved = fc.property(near, near, near, (spot, maturity, quantity) => {
    const moved = scrambleOf(
      { ...blackScholes, spot: 100 * spot },
      { ...call, maturity, quantity },
    );
    return moved === scrambleOf(blackScholes, call);
  });
  fc.assert(unmoved, { seed: 1, numRuns: 20 });
  const scrambles = [90, 95, 100, 105].map((strike) =>
    scrambleOf(blackScholes, { ...call, strike }),
  );
  expect(new Set(scrambles).size).toBe(4);
});

test.each(['auto', { sampling: 'sobol', importance: true, controls: ['underlying'] }])(
  'under a strong drift, no control misleads the error bar: %j',
  (varianceReduction) => {
    const { job, right } = readData('random').find(({ id }) => id === 'otm-spread-2');
    for (let seed = 0; seed < 20; seed++) {
      const fixed = {
        ...job,
        relativeTolerance: undefined,
        paths: 2 ** 15,
        seed,
        varianceReduction,
      };
      expectEstimate(priceSync(fixed), right, (varianceReduction === 'auto' ? 0.005 : 0.5) * right);
    }
  },
);

test.each([
  [{ strike: 105 }, undefined],
  [{ strike: 140 }, true],
  [{ pastFixings: new Array(12).fill(60) }, true],
])('an Asian with %j is known to pay often, or gets a drift', (terms, importance) => {
  const payoff = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12, ...terms };
  const { varianceReduction } = priceSync({ model: blackScholes, payoff, paths: 4096 });
  expect(varianceReduction.importance).toBe(importance);
});
