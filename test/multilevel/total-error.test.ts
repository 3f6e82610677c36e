import { describe, expect, it } from 'vitest';
import { biasOf, orderOf, shareLeft, widening } from '../../src/estimators/levels/bias.js';
import { analytic, type Estimate, type Progress, price, priceBook } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  heston,
  referencePrices,
} from '../support.js';

const reference = (id: string) => referencePrices.find((entry) => entry.id === id);
const codes = ({ warnings }: Estimate): string[] => warnings.map(({ code }) => code);
const halfWidth = ({ interval: [low, high] }: Estimate): number => (high - low) / 2;
const euler = { model: blackScholes, payoff: call, scheme: 'euler' } as const;

function expectHeld(estimate: Estimate, truth: number, tolerance: number): void {
  expect(Math.abs(estimate.value - truth)).toBeLessThan(2 * tolerance);
  expect(halfWidth(estimate)).toBeLessThanOrEqual(tolerance * (1 + 1e-9));
  expect(halfWidth(estimate)).toBeGreaterThan(1.95 * estimate.stdError + (estimate.bias as number));
  expect(estimate.warnings).toEqual([]);
}

describe('a tolerance with no steps', () => {
  it.each([
    'heston-andersen-1-k100',
    'heston-s105-k120',
    'heston-30y-call',
    'asian-linetsky-7',
    'asian-heston-geo-12-put-xi14',
    'barrier-heston-down-out-call',
  ])('holds against the true price of %s', async (id) => {
    const { model, payoff, value } = reference(id);
    const tolerance = 0.002 * value + 1e-5 * model.spot;
    expectHeld(await price({ model, payoff, tolerance }), value, tolerance);
  });

  it('covers the true price under a scheme whose default steps would not', async () => {
    const model = { ...blackScholes, rate: 0.6, volatility: 0.1 };
    const job = { ...euler, model, tolerance: 0.02 };
    const truth = analytic({ model, payoff: call });
    expect((await price({ ...job, steps: 256 })).interval[1]).toBeLessThan(truth - 0.02);
    let covered = 0;
    for (let seed = 0; seed < 8; seed++) {
      const estimate = await price({ ...job, seed });
      expectHeld(estimate, truth, 0.02);
      covered += Number(Math.abs(estimate.value - truth) <= halfWidth(estimate));
    }
    expect(covered).toBeGreaterThanOrEqual(7);
  });

  it('costs an exact scheme nothing, and leaves given steps alone', async () => {
    const job = { model: blackScholes, payoff: call, tolerance: 0.001 };
    const [free, given] = [await price(job), await price({ ...job, steps: 1 })];
    expect(free).toMatchObject({ value: given.value, paths: given.paths, steps: 1, bias: 0 });
    const biased = await price({ ...euler, tolerance: 0.01, steps: 3 });
    expect([biased.steps, biased.bias]).toEqual([3, undefined]);
  });

  it('holds a relative tolerance, and each part of a book with its total', async () => {
    const payoffs = [call, { ...call, strike: 120, quantity: -2 }, { ...call, maturity: 0.1 }];
    const truths = payoffs.map((payoff) => analytic({ model: heston, payoff }));
    const relative = await priceBook({ model: heston, payoffs, relativeTolerance: 0.01 });
    const absolute = await priceBook({ model: heston, payoffs, tolerance: 0.02 });
    for (const [i, truth] of truths.entries()) {
      expectHeld(relative.estimates[i], truth, 0.01 * Math.abs(relative.estimates[i].value));
      expectHeld(absolute.estimates[i], truth, 0.02);
    }
    expect(relative.total.steps).toBeLessThan(500);
    expectHeld(absolute.total, truths[0] + truths[1] + truths[2], 0.02);
  });

  it('holds an american to its statistical error only, in a book too', async () => {
    const american = { ...call, kind: 'american', type: 'put', exercises: 4 } as const;
    const payoffs = [american, call];
    const { estimates } = await priceBook({ model: heston, payoffs, tolerance: 0.1 });
    expect(estimates[0].bias).toBeUndefined();
    expect(halfWidth(estimates[0])).toBeLessThanOrEqual(0.1);
    expectHeld(estimates[1], analytic({ model: heston, payoff: call }), 0.1);
  });

  it.each([10, 1000, 50_000])('stays within a maxPaths of %i, and says so', async (maxPaths) => {
    const estimate = await price({ model: heston, payoff: call, tolerance: 1e-5, maxPaths });
    expect(estimate.paths).toBeLessThanOrEqual(maxPaths);
    expect(codes(estimate)).toContain('max-paths');
    const truth = analytic({ model: heston, payoff: call });
    expect(Math.abs(estimate.value - truth)).toBeLessThan(2 * halfWidth(estimate));
  });

  it('warns when the steps run out, with an interval that still holds the price', async () => {
    const model = { ...blackScholes, volatility: 0 };
    const estimate = await price({ ...euler, model, tolerance: 1e-9 });
    expect(codes(estimate)).toEqual(['bias']);
    const miss = Math.abs(estimate.value - analytic({ model, payoff: call }));
    expect((estimate.bias as number) / miss).toBeCloseTo(1, 2);
  });

  it('reports progress that never falls, and agrees between the engines', async () => {
    const reports: Progress[] = [];
    const job = { model: heston, payoff: call, tolerance: 0.05 };
    const { paths } = await price(job, { onProgress: (report) => reports.push(report) });
    const counts = reports.map((report) => report.paths);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(reports.at(-1)).toMatchObject({ fraction: 1, paths });
    await expectParity({ ...job, maxPaths: 8192 });
  });
});

describe('the bias of a grid', () => {
  const sharp = (...values: number[]) => values.map((value) => ({ value, stdError: 0 }));

  it('follows the order that the differences show, up to the expected one', () => {
    expect(orderOf(sharp(8, 4), 1.5)).toBe(1);
    expect(orderOf(sharp(8, 1), 1.5)).toBe(1.5);
    expect(orderOf(sharp(0, 0), 1)).toBe(1);
    expect(biasOf(sharp(8, 4), 1, 2, 0).size).toBe(1);
  });

  it('is not fooled by a difference that happens to vanish', () => {
    expect(biasOf(sharp(9, 0), 1, 0, 0).size).toBe(3);
  });

  it('leaves the statistical error just what fills the tolerance', () => {
    const bias = { size: 0.6, halfWidth: 0.5 };
    const width = 2 * shareLeft(bias, 2);
    expect(width + widening(bias, width)).toBeCloseTo(2, 12);
    expect(shareLeft(bias, 1)).toBe(0);
  });

  it('is small for a Heston barrier even on 32 steps, since the bridge leans', async () => {
    const { model, payoff, value } = reference('barrier-heston-xi14-down-out-call');
    // A plain Brownian bridge is 0.18 too high here.
    expectEstimate(await price({ model, payoff, steps: 32, paths: 2 ** 18 }), value, 0.02, 0.02);
  });
});
