import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, price, priceBook } from '../../src/index.js';
import { smilesOf } from '../../src/models/market/smile.js';
import { pseudoRandom } from '../../src/models/noise/noise.js';
import { stepAt } from '../../src/models/paths/dynamics.js';
import { placeIn } from '../../src/program/arithmetic.js';
import { guidedRankAmong } from '../../src/program/search.js';
import { blackScholes, call, expectEstimate, expectParity, failure } from '../support.js';
import { plain, poissonWeights } from './support.js';

const under = (surface) => ({ kind: 'local-volatility', spot: 100, rate: 0.05, surface }) as const;
const spots = Array.from({ length: 300 }, (_, i) => 0.1 * 1.033 ** i);
const cev = under({ times: [0], spots, volatilities: [spots.map((spot) => 4 / Math.sqrt(spot))] });
const smile = {
  times: [0.5, 1],
  spots: [80, 100, 150],
  volatilities: [
    [0.4, 0.2, 0.3],
    [0.2, 0.1, 0.5],
  ],
};
const SCHEMES = ['runge-kutta', 'log-euler', 'euler', 'milstein'] as const;

/** dS = 0.05 S dt + 4 √S dW ends as a Poisson number of exponentials. Cox and Ross (1976). */
function cevCall(strike: number): number {
  const scale = (16 * Math.expm1(0.05)) / 0.1;
  const exceeds = [0];
  for (const weight of poissonWeights(strike / scale, 200)) exceeds.push(exceeds.at(-1) + weight);
  const payout = poissonWeights((100 * Math.exp(0.05)) / scale, 200).reduce(
    (total, weight, n) => total + weight * (n * scale * exceeds[n + 1] - strike * exceeds[n]),
    0,
  );
  return Math.exp(-0.05) * payout;
}

describe('a surface sampled from CEV', () => {
  const strikes = [60, 100, 150];
  const payoffs = strikes.map((strike) => ({ ...call, strike }));

  test.each([
    ['runge-kutta', 1e6, 0.04],
    ['log-euler', 5e4, 0.18],
    ['euler', 5e4, 0.18],
    ['milstein', 5e4, 0.18],
  ] as const)('gives its closed form under %s', async (scheme, paths, cap) => {
    const { estimates } = await priceBook({ model: cev, payoffs, scheme, paths, ...plain });
    for (const [i, strike] of strikes.entries()) expectEstimate(estimates[i], cevCall(strike), cap);
  });

  test('shows weak orders 2 and 1', async () => {
    const bias = async (scheme, steps: number) => {
      const job = { model: cev, payoff: payoffs[2], scheme, steps, paths: 2 ** 20 };
      const { value } = await price({ ...job, varianceReduction: { sampling: 'sobol' } });
      return Math.abs(value - cevCall(150));
    };
    const order = async (scheme) => Math.log2((await bias(scheme, 2)) / (await bias(scheme, 4)));
    expect(Math.abs((await order('log-euler')) - 1)).toBeLessThan(0.15);
    expect(await order('runge-kutta')).toBeGreaterThan(1.7);
  });
});

test('a volatility of 20/S has the maximum of a Brownian motion, even on 16 steps', async () => {
  const surface = { times: [0], spots, volatilities: [spots.map((spot) => 20 / spot)] };
  const payoff = { ...call, kind: 'lookback', monitoring: 'continuous' } as const;
  const job = { model: { ...under(surface), rate: 0 }, payoff, steps: 16, paths: 1e6, ...plain };
  expectEstimate(await price(job), 20 * Math.sqrt(2 / Math.PI), 0.013);
});

test('a flat surface gives the very paths of Black-Scholes', async () => {
  const model = under({ times: [1], spots: [100], volatilities: [[0.2]] });
  const job = { payoff: call, steps: 5, paths: 1000, ...plain };
  const { value } = await price({ ...job, model: blackScholes });
  expect((await price({ ...job, model })).value).toBeCloseTo(value, 11);
});

test('a burst of volatility far shorter than a step counts in full', async () => {
  const model = under({ times: [0.3, 0.301, 0.302], spots: [100], volatilities: [[0], [2], [0]] });
  const same = { ...blackScholes, volatility: Math.sqrt((4 * 0.002) / 3) };
  const estimate = await price({ model, payoff: call, steps: 2, paths: 1e6, ...plain });
  expectEstimate(estimate, analytic({ model: same, payoff: call }), 0.005);
});

test('the forward holds on a cliff, however long the steps', async () => {
  const model = under({ times: [0], spots: [99, 101], volatilities: [[0.8, 0.05]] });
  const job = { model, payoff: { ...call, strike: 0 }, steps: 2, paths: 1e6, ...plain };
  expectEstimate(await price(job), 100, 0.07);
});

test.each([
  [0.1, 10, 0.4],
  [0.1, 90, 0.3],
  [0.75, 100, 0.15],
  [0.75, 125, 0.275],
  [3, 125, 0.3],
  [3, 1e6, 0.5],
])('at time %d and spot %d the volatility is %d', (time, spot, volatility) => {
  const instant = stepAt([time, time + 1e-12], 0, pseudoRandom(1));
  expect(smilesOf(smile, 'surface')(instant)(spot)).toBeCloseTo(volatility, 10);
});

test('the guided search finds the cell among any spots', () => {
  const powers = fc.uniqueArray(fc.integer({ min: -200, max: 200 }), {
    minLength: 1,
    maxLength: 60,
    size: 'max',
  });
  const property = fc.property(powers, fc.constantFrom(1, 1.001, 1.1), (chosen, base) => {
    const knots = chosen
      .map((power, i) => (base === 1 ? 50 + 0.7 * i : base ** power))
      .sort((a, b) => a - b);
    const position = guidedRankAmong(knots);
    const rank = (x: number) => placeIn([0, ...knots], position(x) as number);
    expect(knots.map((knot) => rank(knot * 0.9999))).toEqual([...knots.keys()]);
    expect(knots.map((knot) => rank(knot * 1.0001))).toEqual(knots.map((_, i) => i + 1));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [{ ...smile, times: [1, 1] }, 'times[1]'],
  [{ ...smile, spots: [80, 70, 90] }, 'spots[1]'],
  [{ ...smile, times: [1] }, 'volatilities'],
  [{ ...smile, volatilities: [[0.1, 0.1, 0.1], [0.1]] }, 'volatilities[1]'],
  [{ ...smile, volatilities: [[0.1, -0.1, 0.1], [0.1]] }, 'volatilities[0][1]'],
])('bad surface %# names its field', async (surface, field) => {
  const error = await failure(() => price({ model: under(surface), payoff: call }));
  expect(error).toMatchObject({ code: 'INVALID_INPUT', path: `model.surface.${field}` });
});

test.each(SCHEMES)('the engines agree under %s', async (scheme) => {
  const payoff = { ...call, kind: 'lookback', monitoring: 'continuous' };
  for (const model of [cev, under(smile)]) {
    await expectParity({ model, payoff, scheme, steps: 6, paths: 600 });
  }
});
