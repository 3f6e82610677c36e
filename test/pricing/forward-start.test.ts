import { describe, expect, test } from 'vitest';
import { analytic, greeks, multilevel, price } from '../../src/index.js';
import { STANDARD } from '../greeks/support.js';
import { expectEstimate, expectParity, failure, heston } from '../support.js';

const model = { kind: 'black-scholes', spot: 100, rate: 0.05, dividend: 0.02, volatility: 0.25 };
const payoff = { kind: 'forward-start', type: 'call', start: 0.4, moneyness: 1.05, maturity: 1 };

/** Rubinstein (1991): the dividend discount to the start, times an option on the time left. */
function exact(market, { type, start, moneyness, maturity }): number {
  const strike = moneyness * market.spot;
  const rest = { kind: 'european', type, strike, maturity: maturity - start };
  return Math.exp(-market.dividend * start) * analytic({ model: market, payoff: rest });
}

function exactGreeks(terms) {
  const slope = (at) => (at(1e-4) - at(-1e-4)) / 2e-4;
  const by = (key) => slope((h) => exact({ ...model, [key]: model[key] + h }, terms));
  const shortened = (h) => ({ ...terms, start: terms.start * (1 - h), maturity: 1 - h });
  const theta = slope((h) => exact(model, shortened(h)));
  return { delta: by('spot'), gamma: 0, vega: by('volatility'), rho: by('rate'), theta };
}

describe.each(['call', 'put'])('a forward-start %s', (type) => {
  const terms = { ...payoff, type };

  test.each([
    ['none', 0.05],
    ['auto', 0.002],
    [{ antithetic: true, controls: ['underlying', 'european', 'black-scholes'] }, 0.04],
    [{ sampling: 'stratified', importance: true }, 0.02],
    [{ conditional: true }, 0.01],
  ])('has its closed form under %j', async (varianceReduction, cap) => {
    const job = { model, payoff: terms, varianceReduction };
    expectEstimate(await price(job), exact(model, terms), cap, 1e-12);
    await expectParity({ ...job, paths: 2048 });
  });

  test('has its closed form by levels, whose variance falls as the square of the step', async () => {
    const estimate = await multilevel({ model, payoff: terms, rmse: 0.01 });
    expectEstimate(estimate, exact(model, terms), 0.01, 0.01);
    expect(estimate.beta).toBeGreaterThan(1.7);
  });

  test.each([0.4, 0])('has all five Greeks when it starts at %d', async (start) => {
    const truth = exactGreeks({ ...terms, start });
    const result = await greeks({ model, payoff: { ...terms, start } });
    for (const name of STANDARD) {
      expectEstimate(result.greeks[name], truth[name], 0.001 * Math.abs(truth[name]) + 1e-6, 1e-6);
    }
  });
});

test('under Heston it agrees with its script, and gains from conditioning', async () => {
  const events = [
    { at: [0.4], do: 'strike = 1.05 * S' },
    { at: [1], do: 'pay(max(S - strike, 0))' },
  ];
  const script = { kind: 'script', maturity: 1, state: { strike: 0 }, events };
  const job = { model: heston, steps: 20, paths: 2 ** 16 };
  const own = await price({ ...job, payoff });
  const plain = await price({ ...job, payoff: script, paths: 2 ** 21, varianceReduction: 'none' });
  expectEstimate(plain, own.value, 0.006, 4.5 * own.stdError);
  expect(own.varianceReduction.conditional).toBe(true);
  expect(own.stdError).toBeLessThan(plain.stdError);
});

test('a start after the maturity is refused by its field', async () => {
  const error = await failure(() => price({ model, payoff: { ...payoff, start: 2 } }));
  expect(error.path).toBe('payoff.start');
});
