// `paidAt` and `with`.
import { expect, test } from 'vitest';
import { analytic, greeks, impliedVolatility, price } from '../../src/index.js';
import { models, payoffs } from '../job/samples.js';
import { blackScholes, call, expectEstimate, expectParity, failure } from '../support.js';
import { plainPrice, still } from './support.js';

const script = (events, rest = {}) => ({ kind: 'script', maturity: 1, events, ...rest });
const discounting = { ...still, rate: 0.1, dividend: 0.1 };

test('the lists follow their dates, in whatever order those are listed', async () => {
  const event = {
    at: [1, 0.5],
    paidAt: [1.5, 0.75],
    with: { a: [1, 20], b: [3, -4] },
    do: 'pay(a * S + b)',
  };
  const truth = 103 * Math.exp(-0.15) + 1996 * Math.exp(-0.075);
  expect(plainPrice(script([event]), discounting).value).toBeCloseTo(truth, 9);
  await expectParity({ model: blackScholes, payoff: script([event]), paths: 256 });
});

test("a script's own paidAt delays what falls due at maturity", () => {
  const { value } = plainPrice(script([{ at: 2, do: 'pay(1)' }], { paidAt: 2 }), discounting);
  expect(value).toBeCloseTo(Math.exp(-0.05) + Math.exp(-0.2), 12);
});

test('a released script may use the new words as its own names', () => {
  const names = {
    paidAt: 1,
    barrier: 2,
    history: 3,
    today: 4,
    from: 5,
    by: 6,
    exercise: 7,
    owed: 8,
  };
  const events = [
    { at: 1, do: `let to = 9, on = 10; pay(${Object.keys(names).join(' + ')} + to + on)` },
  ];
  expect(plainPrice(script(events, { parameters: names }), still).value).toBe(55);
});

test.each([
  [{ paidAt: [1] }, 'paidAt', 'each of the 2 dates'],
  [{ paidAt: [0.4, 1] }, 'paidAt[0]', 'before its date'],
  [{ with: { a: [1, 2, 3] } }, 'with.a', 'each of the 2 dates'],
  [{ with: { S: [1, 2] } }, 'with.S', 'already a state of the model'],
  [{ with: { a: [1, 2] }, do: 'a = 1' }, 'do', 'cannot be changed'],
])('refuses %j', async (event, path, words) => {
  const error = await failure(() => plainPrice(script([{ at: 2, do: 'pay(1)', ...event }])));
  expect([error.path, error.message]).toEqual([
    `payoff.events[0].${path}`,
    expect.stringContaining(words),
  ]);
});

const american = { ...call, kind: 'american', type: 'put', exercises: 4 };

test.each(Object.entries({ ...payoffs, american }))(
  'paidAt discounts %s further',
  async (name, terms) => {
    const model = ['spread', 'basket'].includes(name)
      ? models['multi-black-scholes']
      : blackScholes;
    const payoff = terms.rebate ? { ...terms, rebate: 0 } : terms;
    for (const varianceReduction of ['none', 'auto']) {
      const job = { model, paths: 4096, varianceReduction };
      const { value } = await price({ ...job, payoff });
      const late = await price({ ...job, payoff: { ...payoff, paidAt: payoff.maturity + 2 } });
      expect(late.value / value).toBeCloseTo(Math.exp(-2 * model.rate), 6);
    }
  },
);

test("formulas know of paidAt, and a knock-out's rebate does not wait for it", async () => {
  const payoff = {
    ...call,
    kind: 'barrier',
    knock: 'down-out',
    barrier: 90,
    monitoring: 'continuous',
    rebate: 10,
    paidAt: 5,
  };
  const job = { model: blackScholes, payoff };
  expectEstimate(await price(job), analytic(job), 0.01);
  const { volatility, ...model } = blackScholes;
  const late = { ...call, paidAt: 5 };
  const value = analytic({ model: blackScholes, payoff: late });
  expect(impliedVolatility({ model, payoff: late, price: value })).toBeCloseTo(volatility, 10);
  expect((await failure(() => price({ ...job, payoff: { ...call, paidAt: 0.5 } }))).path).toBe(
    'payoff.paidAt',
  );
});

test('rho and theta feel the date of payment', async () => {
  const payoff = script([{ at: [0.5], paidAt: [2], do: 'pay(1)' }]);
  const found = (
    await greeks({ model: blackScholes, payoff, paths: 256, greeks: ['rho', 'theta', 'decay'] })
  ).greeks;
  expect(found.rho.value).toBeCloseTo(-2 * Math.exp(-0.1), 5);
  expect(found.decay.value).toBeCloseTo(0.05 * Math.exp(-0.1), 5);
  expect(found.theta.value).toBeCloseTo(0.1 * Math.exp(-0.1), 5);
});
