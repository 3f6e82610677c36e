import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normalDensity } from '../../src/base/math/normal.js';
import {
  blackScholes,
  call,
  expectClose,
  flatMarkets,
  optionType,
  simpson,
  uniform,
  value,
  zeroTo,
} from './support.js';

const barrier = { ...call, kind: 'barrier', monitoring: 'continuous' };
const touch = { kind: 'touch', monitoring: 'continuous', maturity: 1 };
const lookback = { ...call, kind: 'lookback', monitoring: 'continuous' };

describe('barriers', () => {
  test('in and out add up to the European, at any volatility and on either side', () => {
    const terms = fc.record({ type: optionType, strike: zeroTo(250), maturity: zeroTo(30) });
    const levels = fc.oneof(uniform(20, 300), fc.constant(100));
    const property = fc.property(
      flatMarkets,
      terms,
      levels,
      fc.constantFrom('up', 'down'),
      (model, option, level, side) => {
        const [knockIn, knockOut] = ['in', 'out'].map((knock) =>
          value(model, { ...barrier, ...option, barrier: level, knock: `${side}-${knock}` }),
        );
        expect(Math.min(knockIn, knockOut)).toBeGreaterThanOrEqual(0);
        expectClose(knockIn + knockOut, value(model, { ...call, ...option }), 1e-11, 1e-11);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test('a rebate at the hit lies between the same rebate today and at maturity', () => {
    const property = fc.property(
      flatMarkets,
      zeroTo(30),
      uniform(20, 300),
      (model, maturity, level) => {
        const direction = level > 100 ? 'up' : 'down';
        const late = value(model, { ...touch, maturity, barrier: level, direction });
        const early = late * Math.exp(model.rate * maturity);
        const rebate = value(model, {
          ...barrier,
          type: 'put',
          strike: 0,
          maturity,
          barrier: level,
          knock: `${direction}-out`,
          rebate: 1,
        });
        expect(rebate).toBeGreaterThanOrEqual(Math.min(early, late) - 1e-12);
        expect(rebate).toBeLessThanOrEqual(Math.max(early, late) + 1e-12);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  test.each([
    { rate: 0.05, dividend: 0.02, level: 120 },
    { rate: -0.03, dividend: -0.03, level: 120 },
    { rate: -0.03, dividend: -0.05, level: 70 },
    { rate: -0.5, dividend: -0.5, level: 900 },
    { rate: -0.01, dividend: 0.2, level: 80 },
  ])(
    'a rebate at rate $rate and dividend $dividend integrates the hitting time',
    ({ rate, dividend, level }) => {
      const { volatility } = blackScholes;
      const distance = Math.log(level / 100);
      const drift = rate - dividend - volatility ** 2 / 2;
      const discountedDensity = (logTime: number) => {
        const time = Math.exp(logTime);
        const deviation = volatility * Math.sqrt(time);
        return (
          ((Math.exp(-rate * time) * Math.abs(distance)) / deviation) *
          normalDensity((distance - drift * time) / deviation)
        );
      };
      const knock = level > 100 ? 'up-out' : 'down-out';
      const rebateOnly = {
        ...barrier,
        type: 'put',
        strike: 0,
        maturity: 5,
        barrier: level,
        knock,
        rebate: 1,
      };
      expectClose(
        value({ ...blackScholes, rate, dividend }, rebateOnly),
        simpson(discountedDensity, -7, Math.log(5), 20_000),
        1e-11,
      );
    },
  );

  test.each([0, 1e-200, 1e-9])(
    'at volatility %d the forward hits at a known time',
    (volatility) => {
      const model = { ...blackScholes, dividend: 0, volatility };
      const upAndOut = { ...barrier, knock: 'up-out', rebate: 2 };
      expectClose(value(model, { ...upAndOut, barrier: 103 }), (2 * 100) / 103);
      expectClose(value(model, { ...upAndOut, barrier: 106 }), 100 - 100 * Math.exp(-0.05));
    },
  );

  test('a barrier already crossed gives the rebate, the plain option or the cash', () => {
    expect(value(blackScholes, { ...barrier, barrier: 100, knock: 'down-out', rebate: 3 })).toBe(3);
    expectClose(
      value(blackScholes, { ...barrier, barrier: 90, knock: 'up-in', rebate: 3 }),
      value(blackScholes, call),
    );
    expectClose(
      value(blackScholes, { ...touch, barrier: 110, direction: 'down', cash: 7 }),
      7 * Math.exp(-0.05),
    );
  });
});

describe('lookbacks', () => {
  test.each([0, 1e-14, -1e-9, 1e-5, 0.004, -0.01, 0.02, 0.08, -0.3])(
    'at carry %d they integrate the touches',
    (carry) => {
      const model = { ...blackScholes, dividend: blackScholes.rate - carry };
      const beyond = (strike: number, direction: string) => (distance: number) => {
        const level = strike * Math.exp(direction === 'up' ? distance : -distance);
        return level * value(model, { ...touch, barrier: level, direction });
      };
      expectClose(
        value(model, { ...lookback, strike: 115 }),
        simpson(beyond(115, 'up'), 0, 3, 6000),
        1e-11,
      );
      expectClose(
        value(model, { ...lookback, type: 'put', strike: 90 }),
        simpson(beyond(90, 'down'), 0, 3, 6000),
        1e-11,
      );
    },
  );

  test('a past extreme locks in its gain', () => {
    const discount = Math.exp(-0.05);
    const fresh = value(blackScholes, { ...lookback, strike: 120 });
    const seasoned = { ...lookback, pastExtreme: 120 };
    expectClose(value(blackScholes, { ...seasoned, strike: 90 }), fresh + 30 * discount);
    expectClose(
      value(blackScholes, { ...seasoned, type: 'put', strike: 'floating' }),
      fresh + 120 * discount - 100 * Math.exp(-0.02),
    );
    expect(value(blackScholes, { ...lookback, pastExtreme: 80 })).toBe(
      value(blackScholes, lookback),
    );
  });

  test('a lookback is worth at least the European, and the same without volatility', () => {
    const terms = fc.record({ type: optionType, strike: zeroTo(250), maturity: zeroTo(30) });
    const property = fc.property(flatMarkets, terms, (model, option) => {
      const european = value(model, { ...call, ...option });
      const actual = value(model, { ...lookback, ...option });
      expect(actual).toBeGreaterThanOrEqual(european * (1 - 1e-12) - 1e-11);
      const today =
        Math.exp(-model.rate * option.maturity) * value(model, { ...call, ...option, maturity: 0 });
      if (model.volatility < 1e-15) expectClose(actual, Math.max(european, today), 1e-12, 1e-10);
    });
    fc.assert(property, { seed: 3, numRuns: 2000 });
  });
});
