import { describe, expect, test } from 'vitest';
import { analytic, priceSync } from '../../src/index.js';
import { blackScholes, call, expectEstimate, heston } from '../support.js';
import { payoffs } from './payoffs.js';

const priced = (model, payoff, settings = {}) =>
  priceSync({ model, payoff, paths: 2 ** 15, ...settings });

function expectCertain(estimate, value: number) {
  expect(estimate.value).toBeCloseTo(value, 10);
  expect(estimate.stdError).toBe(0);
  expect(estimate.warnings).toEqual([]);
}

describe.each(['auto', 'none'])('with variance reduction %s', (varianceReduction) => {
  const settings = { varianceReduction };

  test('zero volatility follows the forward', () => {
    const still = { ...blackScholes, volatility: 0 };
    const discount = Math.exp(-0.05);
    expectCertain(priced(still, call, settings), 100 - 100 * discount);
    expectCertain(priced(still, payoffs.digital, settings), 100);
    expectCertain(priced(still, payoffs.lookback, settings), 100 - 100 * discount);
    expectCertain(priced(still, { ...payoffs.touch, barrier: 104 }, settings), discount);
    // The forward reaches 102 when the discount factor is 1/1.02.
    const out = { ...payoffs.barrier, knock: 'up-out', barrier: 102, rebate: 1.02 };
    expect(priced(still, out, settings).value).toBeCloseTo(1, 10);
  });

  test.each([blackScholes, heston])('zero maturity pays at once under $kind', (model) => {
    const now = (payoff) => priced(model, { ...payoff, maturity: 0 }, settings);
    expectCertain(now({ ...call, strike: 90 }), 10);
    expectCertain(now({ ...payoffs.digital, strike: 90 }), 100);
    expectCertain(now({ ...payoffs.asian, strike: 90, fixings: 1 }), 7.5);
    expectCertain(now(payoffs['continuous asian']), 0);
    expectCertain(now({ ...payoffs.barrier, strike: 95 }), 5);
    expectCertain(now({ ...payoffs.touch, barrier: 100 }), 1);
    expectCertain(now({ ...payoffs.lookback, pastExtreme: 80 }), 20);
  });

  test.each([blackScholes, heston])('a crossed barrier has done its work under $kind', (model) => {
    const crossed = { ...payoffs.barrier, barrier: 105 };
    expectCertain(priced(model, crossed, settings), 2);
    const plain = analytic({ model, payoff: call });
    expectEstimate(priced(model, { ...crossed, knock: 'down-in' }, settings), plain, 0.1);
  });

  test('an Asian that has fixed is a known payment', () => {
    const fixed = { ...payoffs.asian, fixings: [], pastFixings: [110, 120] };
    expectCertain(priced(heston, fixed, settings), 15 * Math.exp(-0.05));
  });

  test.each([
    { xi: 0 },
    { xi: 1e-9 },
    { kappa: 0 },
    { kappa: 0, xi: 0 },
    { rho: 1 },
    { rho: -1 },
    { v0: 0 },
    { theta: 0 },
    { xi: 1.5, kappa: 0.3 },
    { rate: -0.03 },
  ])('Heston with %j gives the limit', (change) => {
    const model = { ...heston, ...change };
    const put = { ...call, type: 'put' };
    const truth = analytic({ model, payoff: put });
    expectEstimate(priced(model, put, settings), truth, 0.1, 0.003 * truth + 0.01);
  });
});

test('a quantity scales the value and the error, and a short position is negative', () => {
  const [one, short] = [1, -3].map((quantity) => priced(heston, { ...call, quantity }));
  expect(short.value).toBeCloseTo(-3 * one.value, 10);
  expect(short.stdError).toBeCloseTo(3 * one.stdError, 10);
  expect(short.interval[0]).toBeLessThan(short.interval[1]);
  expectCertain(priced(heston, { ...call, quantity: 0 }), 0);
});

test('steps merge with the dates of the payoff', () => {
  const steps = (fixings) => priced(heston, { ...payoffs.asian, fixings }, { steps: 10 }).steps;
  expect([steps(5), steps(4), steps([0, 0.3, 0.35])]).toEqual([10, 12, 11]);
});

test.each([
  [{ volatility: 20 }, {}, 'model.volatility'],
  [{ rate: 5 }, {}, 'model.rate'],
  [{}, { maturity: 365 }, 'payoff.maturity'],
])('%j %j is priced, with a warning about units', (model, payoff, field) => {
  const { warnings } = priced({ ...blackScholes, ...model }, { ...call, type: 'put', ...payoff });
  expect(warnings.find(({ code }) => code === 'units').message).toContain(field);
});
