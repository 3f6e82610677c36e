import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analytic, calibrate } from '../../src/index.js';
import { expectClose, uniform } from '../analytic/support.js';
import {
  heston,
  impliedBy,
  jumps,
  market,
  messages,
  outOfTheMoney,
  volatilitiesOf,
} from './support.js';

const quotes = volatilitiesOf(heston);
const fit = (kind: string, fields = {}) =>
  calibrate({ model: { kind, ...market, quotes, ...fields } as never });

it('recovers random Heston models from their own prices', async () => {
  const models = fc.record({
    v0: uniform(0.005, 0.4),
    kappa: uniform(0.2, 8),
    theta: uniform(0.005, 0.4),
    xi: uniform(0.1, 1.5),
    rho: uniform(-0.95, 0.6),
  });
  for (const truth of fc.sample(models, { seed: 1, numRuns: 20 })) {
    const { model, rmse } = await fit('heston', {
      quotes: volatilitiesOf({ ...heston, ...truth }),
    });
    expect(rmse).toBeLessThan(1e-6);
    for (const [name, value] of Object.entries(truth)) expectClose(model[name], value, 1e-3, 1e-4);
  }
});

it.each([
  { ...heston, kind: 'bates', jumps },
  { kind: 'merton', ...market, volatility: 0.17, jumps },
])('recovers a $kind model', async (truth) => {
  const own = volatilitiesOf(truth, [0.1, 0.25, 0.5, 1, 2]);
  const { model, warnings } = await fit(truth.kind, { quotes: own });
  expect(warnings).toEqual([]);
  for (const [name, value] of Object.entries(jumps)) expectClose(model.jumps[name], value, 1e-3);
});

it('gives rows that the closed form confirms, however cheap the option', async () => {
  const held = {
    ...heston,
    kind: 'bates',
    xi: 0.2,
    jumps: { ...jumps, mean: -0.02, volatility: 0.03 },
  };
  const far = volatilitiesOf(heston, [0.02, 0.3, 8], [55, 75, 98, 115, 140]);
  const { rows, model } = await fit('bates', { ...held, quotes: far });
  expect(model).toEqual(held);
  for (const { strike, maturity, fitted } of rows) {
    const payoff = outOfTheMoney(strike, maturity);
    expectClose(fitted, impliedBy(market, payoff, analytic({ model, payoff })), 1e-5);
  }
});

it('holds the fields that are given, a part of the jumps too', async () => {
  const { model } = await fit('bates', { kappa: 3, jumps: { intensity: 0.1 } });
  expect([model.kappa, model.jumps.intensity]).toEqual([3, 0.1]);
  expect(model).not.toHaveProperty('quotes');
});

it('lets a quote of no weight be missed', async () => {
  const wrong = { maturity: 1, strike: 102, volatility: 0.5, weight: 0 };
  const { model, rows } = await fit('heston', { quotes: [...quotes, wrong] });
  expectClose(model.xi, heston.xi, 1e-5);
  expect(rows.at(-1)).toMatchObject({ index: quotes.length, market: 0.5 });
});

describe('a curve of volatilities', () => {
  const at = (maturity: number, volatility: number, weight = 1) => ({
    maturity,
    strike: 100,
    volatility,
    weight,
  });

  it('has the weighted mean of each maturity', async () => {
    const { model } = await fit('black-scholes', {
      quotes: [at(2, 0.25), at(1, 0.2, 3), at(1, 0.24)],
    });
    expect(model.volatility.times).toEqual([1, 2]);
    expectClose(model.volatility.values[0], 0.21, 1e-9);
    expectClose(model.volatility.values[1], 0.25, 1e-9);
  });

  it('stays valid where the total variance of the quotes falls', async () => {
    const result = await fit('black-scholes', { quotes: [at(1, 0.3), at(1.1, 0.27)] });
    expect(analytic({ model: result.model, payoff: outOfTheMoney(100, 1.05) })).toBeGreaterThan(0);
    expect(messages(result)).toMatch(/bound of model.volatility.values\[1\]/);
  });
});

describe('is never quietly bad', () => {
  it.each([
    ['one maturity', { quotes: volatilitiesOf(heston, [1]) }, /One maturity/],
    ['a held correlation of the wrong sign', { rho: 0.5 }, /With model.rho held/],
    ['no volatility of variance', { xi: 0 }, /With model.xi held/],
    [
      'no smile',
      { quotes: quotes.map((quote) => ({ ...quote, volatility: 0.2 })) },
      /not determine|bound/,
    ],
    ['one strike', { quotes: volatilitiesOf(heston, [0.1, 0.3, 0.5, 1, 2, 3], [100]) }, /strikes/],
  ])('with %s', async (_, fields, message) => {
    const result = await fit('heston', fields);
    expect(messages(result)).toMatch(message);
    expect(result.warnings.every(({ code }) => code === 'fit')).toBe(true);
  });

  it.each([
    ['heston', { quotes: quotes.slice(0, 4) }, 'model.quotes', /at least 5/],
    ['local-volatility', { quotes: quotes.slice(0, 2) }, 'model.quotes', /at least 3/],
    [
      'heston',
      { quotes: [{ maturity: 1, strike: 90 }] },
      'model.quotes[0]',
      /must have a volatility/,
    ],
    [
      'heston',
      { quotes: [{ maturity: 1, strike: 90, price: 3 }] },
      'model.quotes[0].type',
      /required/,
    ],
    [
      'heston',
      { quotes: [{ ...quotes[0], volatility: 20 }] },
      'model.quotes[0].volatility',
      /20% as 0.2/,
    ],
    ['heston', { quotes: [{ ...quotes[0], maturity: 0 }] }, 'model.quotes', /expired/],
    ['heston', { quotes: 'chain.csv' }, 'model.quotes', /a list/],
    ['heston', { rate: undefined }, 'model.rate', /parity/],
    [
      'heston',
      { cashDividends: [{ time: 0.5, amount: 1 }] },
      'model.cashDividends',
      /dividend yield/,
    ],
    ['cir', {}, 'model.kind', /one of black-scholes/],
  ])('and refuses %s with %j', async (kind, fields, path, message) => {
    await expect(fit(kind, fields)).rejects.toMatchObject({
      path,
      message: expect.stringMatching(message),
    });
  });
});
