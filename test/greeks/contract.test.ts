import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

import { analytic, greeks, price } from '../../src/index.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';
import { exactGreek, expectGreeks, STANDARD } from './support.js';

const model = blackScholes;
const job = { model, payoff: call };
const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12 };
const digital = { kind: 'digital', type: 'put', strike: 90, maturity: 1, pays: 'asset' };
const jobs = [
  { model, payoff: asian },
  { model, payoff: digital, varianceReduction: 'none' },
  { model, payoff: { ...call, kind: 'barrier', barrier: 90, knock: 'down-in', monitoring: 4 } },
  { model, payoff: digital },
  { model: heston, payoff: call, steps: 8 },
].map((each) => ({ ...each, paths: 4096, seed: 7 }));

describe('beside the price', () => {
  test.for(jobs)('the price has the bits of `price`: $payoff.kind', async (each) => {
    const [{ greeks: _, ...ours }, theirs] = await Promise.all([greeks(each), price(each)]);
    expect({ ...ours, elapsedMs: 0 }).toEqual({ ...theirs, elapsedMs: 0 });
  });

  test.for(jobs)('engines and threads agree: $payoff.kind', async (each) => {
    const [one, three, reference] = await Promise.all(
      [{ threads: 1 }, { threads: 3 }, { engine: 'reference' }].map((run) => greeks(each, run)),
    );
    expect(three.greeks).toEqual(one.greeks);
    expect(JSON.parse(JSON.stringify(one))).toEqual(one);
    for (const name of STANDARD) {
      expect(Math.abs(reference.greeks[name].value / one.greeks[name].value - 1)).toBeLessThan(
        1e-9,
      );
    }
  });

  test('a Greek does not depend on which others are asked for', async () => {
    const [all, alone] = [await greeks(jobs[0]), await greeks({ ...jobs[0], greeks: ['vega'] })];
    expect(alone.greeks).toEqual({ vega: all.greeks.vega });
    expect((await greeks({ ...jobs[0], greeks: [] })).greeks).toEqual({});
  });

  test('Greeks that take turns get what each would alone', async () => {
    const long = { model, payoff: { ...asian, fixings: 6000 }, paths: 64 };
    const [all, alone] = [await greeks(long), await greeks({ ...long, greeks: ['theta'] })];
    expect(Object.keys(all.greeks)).toEqual(STANDARD);
    expect([all.value, all.greeks.theta]).toEqual([alone.value, alone.greeks.theta]);
  });

  test('a tolerance holds the price alone', async () => {
    const each = { ...job, tolerance: 0.1, varianceReduction: 'none' };
    expect((await greeks(each)).paths).toBe((await price(each)).paths);
  });

  test('and covers the bias of the scheme in it', async () => {
    const result = await greeks({ model: heston, payoff: call, tolerance: 0.02 });
    const [low, high] = result.interval;
    expect(result.bias).toBeGreaterThanOrEqual(0);
    expect(high - low).toBeLessThanOrEqual(0.04);
    expect(Math.abs(result.value - analytic({ model: heston, payoff: call }))).toBeLessThan(0.02);
    expect(result.greeks.delta.value).toBeCloseTo(
      exactGreek({ model: heston, payoff: call }, 'delta'),
      2,
    );
  });

  test('progress reports the price, and abort stops the run', async () => {
    const controller = new AbortController();
    const seen: number[] = [];
    const onProgress = ({ value }): void => {
      seen.push(value);
      controller.abort(new Error('enough'));
    };
    const run = { signal: controller.signal, onProgress };
    await expect(greeks({ ...job, paths: 1e11 }, run)).rejects.toThrow('enough');
    expect(seen[0]).toBeCloseTo(10.45, 1);
  });

  test('a Greek that no path felt comes with a warning', async () => {
    const far = { model, payoff: { ...call, strike: 170 }, paths: 1000, greeks: ['gamma'] };
    const { warnings } = await greeks(far);
    expect(warnings.find(({ message }) => message.includes('gamma'))?.code).toBe('few-hits');
  });
});

describe('variance reduction', () => {
  const geometric = { model, payoff: { ...asian, average: 'geometric' } };
  test.for([
    { antithetic: true },
    { controls: ['underlying', 'european'] },
    { controls: ['black-scholes', { payoff: { ...call, maturity: 2 }, value: 16.1268 }] },
    { sampling: 'stratified', allocation: 'optimal' },
    { importance: true },
    { momentMatching: true },
  ])('%j leaves the Greeks where they are', async (varianceReduction) => {
    await expectGreeks({ ...geometric, varianceReduction, paths: 2 ** 14 }, { cap: 0.05 });
  });

  test('a control follows the bump, and cuts the error of every Greek', async () => {
    const [plain, controlled] = await Promise.all(
      ['none', { controls: ['geometric-asian'] }].map((varianceReduction) =>
        greeks({ model, payoff: asian, varianceReduction, paths: 2 ** 15 }),
      ),
    );
    for (const name of STANDARD) {
      expect(controlled.greeks[name].stdError).toBeLessThan(0.7 * plain.greeks[name].stdError);
    }
  });
});

describe('input', () => {
  const many = (count: number) => ({
    kind: 'multi-black-scholes',
    rate: 0,
    assets: Array.from({ length: count }, () => ({ spot: 100, volatility: 0.2 })),
    correlation: Array.from({ length: count }, (_, i) =>
      Array.from({ length: count }, (_, j) => Number(i === j)),
    ),
  });
  const sde = { kind: 'sde', state: { X: { initial: 1, drift: 0, diffusion: 1 } } };
  test.for([
    [{ greeks: ['delta', 'vgea'] }, 'INVALID_INPUT', 'greeks[1]', 'did you mean "vega"'],
    [{ greeks: ['model.spots'] }, 'INVALID_INPUT', 'greeks[0]', 'did you mean "model.spot"'],
    [{ greeks: ['model.kind'] }, 'INVALID_INPUT', 'greeks[0]', 'a numeric field'],
    [{ greeks: ['model.constructor.length'] }, 'INVALID_INPUT', 'greeks[0]', 'a numeric field'],
    [{ greeks: ['delta[1]'] }, 'INVALID_INPUT', 'greeks[0]', 'an index below 1'],
    [{ greeks: 'delta' }, 'INVALID_INPUT', 'greeks', 'a list'],
    [{ method: 'malliavin' }, 'INVALID_INPUT', 'method', 'likelihood-ratio'],
    [{ model: many(2), greeks: ['model.correlation[1][1]'] }, 'INVALID_INPUT', 'greeks[0]', 'off'],
    [{ model: sde, greeks: ['vega'] }, 'UNSUPPORTED', 'greeks[0]', 'model.parameters'],
    [{ model: many(200), greeks: ['all'] }, 'LIMIT', 'greeks', 'delta[*]'],
    [{ greeks: ['model.spot[*]'] }, 'INVALID_INPUT', 'greeks[0]', 'a numeric field'],
    [{ model: many(2), greeks: ['model.assets[*].vol'] }, 'INVALID_INPUT', 'greeks[0]', 'numeric'],
    [{ payoffs: [call] }, 'INVALID_INPUT', 'payoff', 'did you mean "payoffs"'],
  ])('%# is refused', async ([changes, code, path, words]) => {
    const error = await failure(() => greeks({ ...job, ...changes }));
    expect([error.code, error.path]).toEqual([code, path]);
    expect(error.message).toContain(words);
  });

  test('several assets have a delta, a gamma and a vega each', async () => {
    const result = await greeks({ model: many(2), payoff: call, paths: 64 });
    expect(Object.keys(result.greeks).join(' ')).toBe(
      'delta[0] delta[1] gamma[0] gamma[1] vega[0] vega[1] rho theta',
    );
  });
});

test('a call less a put has the Greeks of a forward', async () => {
  // Evenly spread: fc.double would draw mostly volatilities like 1e-100.
  const between = (min: number, max: number) =>
    fc.nat(1000).map((n) => min + ((max - min) * n) / 1000);
  const terms = [
    between(-0.05, 0.1),
    between(0.01, 0.6),
    between(60, 160),
    between(0.01, 5),
  ] as const;
  const property = fc.asyncProperty(...terms, async (rate, volatility, strike, maturity) => {
    const [long, short] = await Promise.all(
      ['call', 'put'].map((type) =>
        greeks({
          model: { ...model, rate, volatility },
          payoff: { ...call, type, strike, maturity },
          varianceReduction: 'none',
          paths: 2 ** 16,
        }),
      ),
    );
    const owed = strike * Math.exp(-rate * maturity);
    const forward = { delta: 1, gamma: 0, vega: 0, rho: owed * maturity, theta: -rate * owed };
    const [root, deviation] = [Math.sqrt(maturity), 100 * volatility * Math.sqrt(maturity)];
    // The natural size of each Greek, against which its error is capped.
    const sizes = {
      delta: 1,
      gamma: 1 / deviation,
      vega: 100 * root,
      rho: 100 * maturity,
      theta: deviation / maturity + 10,
    };
    for (const name of STANDARD) {
      const [a, b] = [long.greeks[name], short.greeks[name]];
      const difference = { value: a.value - b.value, stdError: a.stdError + b.stdError };
      expectEstimate(difference, forward[name], 0.05 * sizes[name], 1e-4);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});
