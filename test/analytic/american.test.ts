import fc from 'fast-check';
import { expect, it } from 'vitest';
import { analytic, impliedVolatility } from '../../src/index.js';
import { blackScholes, expectClose, optionType, uniform, zeroTo } from './support.js';

const put = { kind: 'american', type: 'put', strike: 100, maturity: 1 } as const;

/** From QuantLib 1.29's QdFpAmericanEngine, with its scheme of high precision. */
it.each([
  [0.074, 0.03, 0.0524, 'call', 105.4, 20, 31.159508908],
  [0.047, 0.059, 0.517, 'put', 24.64, 5, 2.4685404699],
  [0.083, 0, 1.41, 'put', 143.5, 0.25, 57.58679339],
  [0.081, 0, 0.114, 'put', 101.6, 0.25, 2.4055549373],
] as const)('at rate %f, yield %f and volatility %f it prices a %s', (...row) => {
  const [rate, dividend, volatility, type, strike, maturity, right] = row;
  const model = { ...blackScholes, rate, dividend, volatility };
  expectClose(
    analytic({ model, payoff: { ...put, type, strike, maturity } }),
    right,
    0,
    2e-7 * strike,
  );
});

it('nears the perpetual put', () => {
  const power = (2 * 0.05) / 0.25 ** 2;
  const boundary = (100 * power) / (1 + power);
  const value = analytic({
    model: { ...blackScholes, dividend: 0 },
    payoff: { ...put, maturity: 500 },
  });
  expectClose(value, (100 - boundary) * (boundary / 100) ** power, 1e-6);
});

it('with no volatility exercises at the best time', () => {
  const model = { ...blackScholes, rate: 0.05, dividend: 0.1, volatility: 0 };
  expectClose(analytic({ model, payoff: { ...put, maturity: 30 } }), 100 / 2 - 100 / 4, 1e-7);
});

it('lies within its bounds, and gives its price back from the implied volatility', () => {
  const terms = fc.record({
    type: optionType,
    strike: uniform(40, 250),
    maturity: uniform(0.001, 15),
  });
  const markets = fc.record({ rate: zeroTo(0.2), dividend: zeroTo(0.2), volatility: zeroTo(2) });
  const property = fc.property(markets, terms, ({ volatility, ...rates }, option) => {
    const market = { kind: 'black-scholes', spot: 100, ...rates } as const;
    const payoff = { ...put, ...option };
    const model = { ...market, volatility };
    const price = analytic({ model, payoff });
    const european = analytic({ model, payoff: { ...payoff, kind: 'european' } });
    const now = (option.type === 'call' ? 1 : -1) * (100 - option.strike);
    expect(price).toBeGreaterThanOrEqual(Math.max(european, now) - 1e-9);
    expect(price).toBeLessThanOrEqual(option.type === 'call' ? 100 : option.strike);
    const implied = impliedVolatility({ model: market, payoff, price });
    expectClose(analytic({ model: { ...market, volatility: implied }, payoff }), price, 0, 1e-5);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it.each([
  [{ rate: -0.01, dividend: -0.03 }, {}, 'model.rate'],
  [{ volatility: { times: [1], values: [0.2] } }, {}, 'model.volatility'],
  [{ cashDividends: [{ time: 0.5, amount: 1 }] }, {}, 'model.cashDividends'],
  [{}, { exercises: 4 }, 'payoff.exercises'],
])('refuses %j %j by name', (fields, terms, path) => {
  const job = { model: { ...blackScholes, ...fields }, payoff: { ...put, ...terms } };
  expect(() => analytic(job)).toThrow(expect.objectContaining({ code: 'UNSUPPORTED', path }));
});
