// The true value with exercise at any time, and its Greeks, against a binomial tree.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { greeks, price, priceSync } from '../../src/index.js';
import faults from '../data/faults.json';
import { blackScholes, expectEstimate, referencePrices } from '../support.js';
import { anyTimePut, between, model, tree } from './support.js';

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const fault = (name: string) => faults.find(({ id }) => id === name);
/** Black-Scholes in a form that has no lattice, so that its rule is regressed. */
const asSurface = ({ volatility, ...market }) => ({
  ...market,
  kind: 'local-volatility',
  surface: { times: [1], spots: [100], volatilities: [[volatility]] },
});

describe('a tolerance holds against the true price', () => {
  test('on random options, with rates of either sign', () => {
    const market = fc.record({
      rate: between(-0.04, 0.1),
      dividend: between(-0.06, 0.08),
      volatility: between(0.08, 0.8),
    });
    const terms = fc.record({
      type: fc.constantFrom('call', 'put'),
      strike: between(80, 125),
      maturity: between(0.05, 4),
    });
    const property = fc.property(market, terms, (changed, own) => {
      const job = { model: { ...blackScholes, ...changed }, payoff: { ...anyTimePut, ...own } };
      const { value } = priceSync({ ...job, tolerance: 0.01 });
      expect(Math.abs(value - tree(job.model, job.payoff))).toBeLessThan(0.01);
    });
    fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
  });

  test('for a call on a yield, on every seed', async () => {
    const { job, right } = fault('american-dates-0');
    const truth = tree(job.model, job.payoff);
    for (let seed = 0; seed < 20; seed++) {
      const estimate = await price({ ...job, seed });
      expect(Math.abs(estimate.value - right.value)).toBeLessThan(job.tolerance);
      expectEstimate(estimate, truth, 0.002, 0.0005);
    }
  });

  test('where a regression makes up for its dates path by path', async () => {
    const job = { model: asSurface(model), payoff: anyTimePut, paths: 2 ** 16 };
    expectEstimate(await price(job), tree(model, anyTimePut), 0.001, 0.0005);
  });

  test('or says that a regressed rule cannot meet it', async () => {
    const payoff = { ...anyTimePut, exercises: 4 };
    const job = { model: asSurface(model), payoff, steps: 4 };
    expect(codes(await price({ ...job, tolerance: 0.003 }))).toEqual(['bias']);
    expect(codes(await price({ ...job, tolerance: 0.02 }))).toEqual([]);
  });
});

test('a small job still gets a good rule', async () => {
  const { model, payoff, value } = referencePrices.find(({ id }) => id.endsWith('max-call-5-s100'));
  expectEstimate(await price({ model, payoff, paths: 4096 }), value, 0.1, 0.03);
});

test('a job that gives its paths and steps keeps its seeded price', async () => {
  const job = {
    model,
    payoff: anyTimePut,
    paths: 2048,
    steps: 12,
    varianceReduction: 'none',
  } as const;
  expect((await price(job)).value).toBeCloseTo(4.42284268604, 9);
});

describe('Greeks', () => {
  test.each(['american-boundary-0', 'dividend-theta-0'])('%s', async (name) => {
    const { job, right } = fault(name);
    const result = await greeks(job);
    for (const greek of job.greeks) {
      const size = Math.abs(right[greek]);
      expectEstimate(result.greeks[greek], right[greek], 0.15 * size, 0.03 * size);
    }
    expect(codes(result)).toEqual([]);
  });

  test('just inside the boundary they are those of the payoff', async () => {
    const { job } = fault('american-boundary-0');
    const result = await greeks({ ...job, model: { ...job.model, spot: 80.7 } });
    for (const [name, value] of Object.entries({ delta: -1, gamma: 0, vega: 0 })) {
      expect(result.greeks[name].value).toBeCloseTo(value, 6);
    }
  });

  test('rho is right however large the volatility', async () => {
    const wild = { ...model, volatility: 1.4 };
    const payoff = { ...anyTimePut, maturity: 0.25, strike: 52 };
    const at = (rate: number) => tree({ ...wild, rate }, payoff);
    const rho = (at(0.065) - at(0.055)) / 0.01;
    const result = await greeks({ model: wild, payoff, greeks: ['rho'], paths: 8192 });
    expectEstimate(result.greeks.rho, rho, 0.01 * -rho, 0.005 * -rho);
  });

  test('at a volatility too low for the dates, vega is near and warns', async () => {
    const { job, right } = fault('american-low-volatility-0');
    const result = await greeks(job);
    expectEstimate(result.greeks.vega, right.vega, 0.05, 0.03 * right.vega);
    expect(codes(result)).toContain('greek-bias');
  });

  test.each([
    [20, false],
    [33.2, true],
    [40, false],
  ])('under a regressed rule, a spot of %d warns: %s', async (spot, warns) => {
    const job = { model: asSurface({ ...model, spot }), payoff: anyTimePut, paths: 4096 };
    const result = await greeks({ ...job, greeks: ['delta'] });
    expect(codes(result).includes('greek-bias')).toBe(warns);
  });
});
