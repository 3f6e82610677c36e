import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { moments, price, type Scheme, simulate } from '../../src/index.js';
import { expectEstimate, expectParity, failure } from '../support.js';
import { expectLaw, meanOf, noncentralChiSquareCdf } from './support.js';

const SCHEMES = ['exact', 'euler', 'milstein', 'qe', 'tg'] as const;
const cir = { kind: 'cir', x0: 0.04, kappa: 0.5, theta: 0.06, sigma: 1 } as const;

async function ends(
  fields: object,
  scheme: Scheme,
  steps: number,
  paths: number,
  maturity = 1,
): Promise<Float64Array> {
  const { values } = await simulate({
    model: { ...cir, ...fields },
    scheme,
    maturity,
    steps,
    at: 1,
    paths,
  });
  return values.X.filter((_, i) => i % 2 === 1);
}

describe.each([1, 20])('the exact scheme in %d steps', (steps) => {
  test.each([
    ['Feller holds', { sigma: 0.1 }],
    ['Feller fails', { sigma: 0.3 }],
    ['Feller fails by far', { sigma: 2 }],
    ['it starts at 0', { x0: 0 }],
    ['0 absorbs', { theta: 0, sigma: 0.3 }],
  ])('has the noncentral chi-square law where %s', async (_, fields) => {
    const { x0, kappa, theta, sigma } = { ...cir, ...fields };
    const scale = (-sigma * sigma * Math.expm1(-kappa)) / (4 * kappa);
    const [degrees, noncentrality] = [
      (4 * kappa * theta) / sigma ** 2,
      (x0 * Math.exp(-kappa)) / scale,
    ];
    const sample = await ends(fields, 'exact', steps, 2 ** 17);
    expectLaw(sample, (x) => noncentralChiSquareCdf(degrees, noncentrality, x / scale));
  });
});

test('importance sampling reaches the tail of one long exact step', async () => {
  const model = { ...cir, sigma: 0.3 };
  const scale = (-0.09 * Math.expm1(-0.5)) / 2;
  const tail =
    1 - noncentralChiSquareCdf(0.12 / 0.09, (0.04 * Math.exp(-0.5)) / scale, 0.3 / scale);
  const payoff = { kind: 'digital', type: 'call', strike: 0.3, maturity: 1, pays: 'cash' } as const;
  const varianceReduction = { importance: true };
  expectEstimate(
    await price({ model, payoff, varianceReduction, paths: 2 ** 20 }),
    tail,
    tail / 50,
  );
});

describe.each(['qe', 'tg'] as const)('%s', (scheme) => {
  test.each([1e-6, 0.08, 0.2, 0.4, 1, 3])(
    'has the true mean and variance at sigma %d',
    async (sigma) => {
      const { mean, variance } = moments({ ...cir, sigma }, 1).X;
      const sample = await ends({ sigma }, scheme, 2, 2 ** 18);
      const first = meanOf(sample);
      const second = meanOf(sample.map((x) => (x - mean) ** 2));
      expectEstimate({ ...first, value: first.mean }, mean, mean / 40);
      expectEstimate({ ...second, value: second.mean }, variance, variance / 15);
    },
  );
});

test('each treatment of a negative value follows its own rule', async () => {
  const [truncated, absorbed, reflected] = await Promise.all(
    (['full-truncation', 'absorption', 'reflection'] as const).map(async (negative) => {
      const job = { model: cir, maturity: 0.5, steps: 2, paths: 1000 };
      return (await simulate({ ...job, scheme: { kind: 'euler', negative } })).values.X;
    }),
  );
  const inflow = cir.kappa * cir.theta * 0.25;
  const fallen = Array.from({ length: 1000 }, (_, path) => 3 * path + 1).filter(
    (at) => absorbed[at] === 0,
  );
  expect(fallen.length).toBeGreaterThan(200);
  for (const at of fallen) {
    expect(absorbed[at + 1]).toBeCloseTo(inflow, 14);
    expect(truncated[at]).toBe(0);
    expect(truncated[at + 1]).toBeCloseTo(Math.max(0, inflow - reflected[at]), 14);
  }
});

describe.each(SCHEMES)('%s', (scheme) => {
  const payoff = { kind: 'european', type: 'call', strike: 0.05, maturity: 1 } as const;

  test('agrees with the reference engine', async () => {
    const lookback = { ...payoff, kind: 'lookback', monitoring: 'continuous' };
    await expectParity({ model: cir, payoff: lookback, scheme, steps: 8, paths: 512 });
  });

  test('follows the mean when there is no noise', async () => {
    const [end] = await ends({ sigma: 0 }, scheme, 1000, 1);
    expect(end).toBeCloseTo(moments(cir, 1).X.mean, 5);
  });

  test('prices a call at its default steps, and the rate only discounts', async () => {
    const model = { ...cir, sigma: 0.3 };
    const truth = await price({ model, payoff, paths: 2 ** 20 });
    const estimate = await price({
      model: { ...model, rate: 0.1 },
      payoff,
      scheme,
      paths: 2 ** 13,
    });
    expectEstimate(estimate, truth.value * Math.exp(-0.1), 2e-4, 0.003 * truth.value);
  });

  test('is finite and never negative whatever the parameters', async () => {
    const size = fc.oneof(
      fc.double({ min: 0, max: 4, noNaN: true }),
      fc.integer({ min: 0, max: 4 }),
    );
    const fields = fc.record({ x0: size, kappa: size, theta: size, sigma: size });
    const property = fc.asyncProperty(fields, size, async (model, maturity) => {
      const { values } = await simulate({
        model: { ...cir, ...model },
        scheme,
        maturity,
        steps: 8,
        paths: 32,
      });
      return values.X.every((x) => x >= 0 && x < 1e6);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });
});

test('a negative start is refused', async () => {
  const error = await failure(() => ends({ x0: -0.01 }, 'exact', 1, 1));
  expect(error).toMatchObject({ code: 'INVALID_INPUT', path: 'model.x0' });
});
