import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, greeks, price, priceBook } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  readData,
} from '../support.js';

const rare = { intensity: 0.06, mean: -0.25, volatility: 0.2 };
const merton = { ...blackScholes, kind: 'merton', jumps: rare } as const;
const bates = { ...heston, kind: 'bates', jumps: rare } as const;
const tomorrow = 1 / 365;
const put = { ...call, type: 'put', strike: 90, maturity: tomorrow } as const;
const scripted = {
  kind: 'script',
  maturity: tomorrow,
  events: [{ at: [tomorrow], do: 'pay(max(90 - S, 0))' }],
} as const;
const integrated = { conditional: true, jumps: 'integrated' } as const;
const stratified = { jumps: 'stratified' } as const;

const faults = readData('faults').filter(({ id }) => /^(rare-jumps|slow)/.test(id));

test.each(faults)('$id is covered on 17 seeds of 20', async ({ job, right }) => {
  let covered = 0;
  for (let seed = 0; seed < 20; seed++) {
    const { interval, warnings } = await price({ ...job, seed }, { maxCoreSeconds: 10 });
    expect(warnings).toEqual([]);
    covered += Number(interval[0] <= right.value && right.value <= interval[1]);
  }
  expect(covered).toBeGreaterThanOrEqual(17);
});

describe('integrated', () => {
  test('with no diffusion, it is the closed form', async () => {
    const range = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);
    const jumps = fc.record({
      intensity: range(1, 20_000),
      mean: range(-30, 30),
      volatility: range(1, 40),
    });
    const terms = fc.constantFrom({}, { type: 'put' }, { kind: 'digital', pays: 'asset' });
    const holds = fc.asyncProperty(jumps, terms, async (law, changes) => {
      const job = {
        model: { ...merton, volatility: 0, jumps: law },
        payoff: { ...call, ...changes },
      };
      const { value } = await price({ ...job, paths: 16, varianceReduction: integrated });
      expect(value).toBeCloseTo(analytic(job), 8);
    });
    await fc.assert(holds, { seed: 1, numRuns: 40 });
  });

  test.each([merton, bates])('time and the intensity move the sum: $kind', async (model) => {
    const payoff = { ...put, maturity: 0.02 };
    const at = (maturity: number, intensity: number) =>
      analytic({
        model: { ...model, jumps: { ...rare, intensity } },
        payoff: { ...put, maturity },
      });
    const theta = (at(0.0199, 0.06) - at(0.0201, 0.06)) / 2e-4;
    const truths = {
      theta,
      decay: theta,
      'model.jumps.intensity': (at(0.02, 0.07) - at(0.02, 0.05)) / 0.02,
    };
    const found = await greeks({ model, payoff, greeks: Object.keys(truths), paths: 2 ** 14 });
    for (const [name, truth] of Object.entries(truths)) {
      expectEstimate(found.greeks[name], truth, Math.abs(truth) / 20, Math.abs(truth) / 300);
    }
  });

  test('the other payoffs of a book draw their jumps', async () => {
    const model = { ...bates, jumps: { ...rare, intensity: 2 } };
    const twin = { ...scripted, maturity: 1, events: [{ at: [1], do: 'pay(max(S - 100, 0))' }] };
    const { estimates } = await priceBook({ model, payoffs: [call, twin], paths: 2 ** 15 });
    expect(estimates[0].varianceReduction).toMatchObject(integrated);
    expectEstimate(estimates[0], analytic({ model, payoff: call }), 0.005, 0.005);
    expectEstimate(estimates[1], analytic({ model, payoff: call }), 0.15);
  });
});

describe('stratified', () => {
  test.each([
    ['merton', merton],
    ['bates', bates],
    ['merton on the spot', merton, 'milstein'],
  ] as const)('a script sees jumps that its paths would miss: %s', async (_, model, scheme?) => {
    const truth = analytic({ model, payoff: put });
    const estimate = await price({ model, scheme, payoff: scripted, paths: 4096, steps: 8 });
    expect(estimate.varianceReduction.jumps).toBe('stratified');
    expectEstimate(estimate, truth, truth / 30);
  });

  test('it keeps the mean where jumps are common, and past the end of the strata', async () => {
    const model = { ...merton, jumps: { ...rare, intensity: 3 } };
    const payoffs = [0.02, 0.3, 1].map((maturity) => ({ ...put, maturity }));
    const job = { model, paths: 2 ** 16, steps: 7, varianceReduction: stratified };
    const { estimates } = await priceBook({ ...job, payoffs });
    for (const [i, payoff] of payoffs.entries()) {
      const truth = analytic({ model, payoff });
      expectEstimate(estimates[i], truth, truth / 80);
    }
    const truth = analytic({ model, payoff: payoffs[2] });
    expectEstimate(await price({ ...job, payoff: payoffs[2] }), truth, truth / 80);
  });

  test('theta takes in the jumps that more time brings', async () => {
    const at = (maturity: number) => analytic({ model: merton, payoff: { ...put, maturity } });
    const truth = (at(0.99 * tomorrow) - at(1.01 * tomorrow)) / (0.02 * tomorrow);
    const { greeks: found } = await greeks({ model: merton, payoff: scripted, greeks: ['theta'] });
    expectEstimate(found.theta, truth, -truth / 10);
  });
});

test.each([
  [put, 'integrated'],
  [scripted, 'stratified'],
] as const)('what is reported gives the same bits, in both engines', async (payoff, jumps) => {
  const job = { model: bates, payoff, paths: 2048, steps: 4 };
  const { value, varianceReduction } = await price(job);
  expect(varianceReduction.jumps).toBe(jumps);
  expect((await price({ ...job, varianceReduction })).value).toBe(value);
  await expectParity(job);
});

test.each([
  [blackScholes, put, stratified],
  [merton, put, { jumps: 'integrated' }],
  [{ ...merton, jumps: { ...rare, intensity: 1e5 } }, call, integrated],
] as const)('it is refused where it cannot work', async (model, payoff, varianceReduction) => {
  const error = await failure(() => price({ model, payoff, varianceReduction }));
  expect(error.path).toBe('varianceReduction.jumps');
});
