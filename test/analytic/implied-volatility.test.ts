import fc from 'fast-check';
import { expect, test } from 'vitest';
import { impliedVolatility } from '../../src/formulas/implied-volatility.js';
import { call, expectClose, optionType, uniform, value } from './support.js';

const model = { kind: 'black-scholes', spot: 100, rate: 0.05, dividend: 0.02 } as const;
const roundTrip = (payoff, volatility: number) =>
  impliedVolatility({ model, payoff, price: value({ ...model, volatility }, payoff) });

test('recovers the volatility out of the money, down to prices near 1e-200', () => {
  const property = fc.property(
    uniform(-2.5, 0.3),
    uniform(-3, 1),
    uniform(-30, 30),
    (logVolatility, logMaturity, deviations) => {
      const [volatility, maturity] = [10 ** logVolatility, 10 ** logMaturity];
      const strike =
        100 * Math.exp(0.03 * maturity + deviations * volatility * Math.sqrt(maturity));
      expectClose(
        roundTrip({ ...call, type: deviations > 0 ? 'call' : 'put', strike, maturity }, volatility),
        volatility,
        1e-9,
      );
    },
  );
  fc.assert(property, { seed: 5, numRuns: 1000 });
});

test('recovers the price at any moneyness, even where rounding has hidden the volatility', () => {
  const terms = fc.record({
    type: optionType,
    strike: uniform(1, 1000),
    maturity: uniform(0.001, 10),
    quantity: fc.constantFrom(1, -3),
  });
  const property = fc.property(terms, uniform(0, 2), (option, volatility) => {
    const payoff = { ...call, ...option };
    const implied = roundTrip(payoff, volatility);
    expectClose(
      value({ ...model, volatility: implied }, payoff),
      value({ ...model, volatility }, payoff),
      1e-12,
      1e-11,
    );
  });
  fc.assert(property, { seed: 6, numRuns: 1000 });
});

test('the intrinsic value implies zero', () => {
  expect(roundTrip({ ...call, strike: 70 }, 0)).toBe(0);
  expect(roundTrip({ ...call, strike: 170 }, 0)).toBe(0);
});

test.each([-1, 2, 99])('a price of %d is refused with the bounds', (price) => {
  expect(() => impliedVolatility({ model, payoff: call, price })).toThrow(
    /^price must lie between .* 2\.89\d+ .* 98\.01\d+/,
  );
});

test('refuses what has no single implied volatility', () => {
  const implied = (payoff) => () => impliedVolatility({ model, payoff, price: 0.5 });
  expect(implied({ ...call, maturity: 0 })).toThrow(/^payoff.maturity must not be 0/);
  expect(implied({ ...call, kind: 'digital', pays: 'cash' })).toThrow(
    /^payoff.kind must be european/,
  );
});
