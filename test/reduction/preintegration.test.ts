import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshCase } from '../../bench/support/fresh.mjs';
import * as pathwise from '../../src/index.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';

const { greeks, price, priceSync } = pathwise;
const by = (preintegration) => ({ sampling: 'sobol', preintegration });
const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12 };
const barrier = { ...call, kind: 'barrier', barrier: 85, knock: 'down-out', monitoring: 26 };
const curved = { ...blackScholes, volatility: { times: [0.5, 1], values: [0.3, 0.25] } };
const three = {
  kind: 'multi-black-scholes',
  rate: 0.03,
  assets: [0.2, 0.25, 0.3].map((volatility) => ({ spot: 100, volatility })),
  correlation: [
    [1, 0.6, 0.5],
    [0.6, 1, 0.7],
    [0.5, 0.7, 1],
  ],
};
const worst = 'min(S[0], S[1], S[2])';
const note = {
  kind: 'script',
  maturity: 2,
  state: { alive: 1, hit: 0 },
  events: [
    { at: 104, do: `if (${worst} < 70) hit = 1` },
    { at: 4, do: `if (alive && ${worst} >= 100) { pay(100 + 5 * t); alive = 0 }` },
    { at: [2], do: `if (alive) pay(hit ? min(100, ${worst}) : 100)` },
  ],
};

/** Against Sobol points alone, on other draws and eight times the paths. */
async function expectSamePrice(job, how, gain: number) {
  const sobol = { sampling: 'sobol', scramble: 1 };
  const other = await price({ ...job, paths: 2 ** 16, varianceReduction: sobol });
  const own = await price({ ...job, paths: 2 ** 13, varianceReduction: by(how) });
  const cap = (other.stdError * Math.sqrt(8)) / gain + 1e-12;
  expectEstimate(own, other.value, cap, 4.5 * other.stdError + 1e-12);
}

describe.each([
  ['an Asian call', blackScholes, asian, true],
  [
    'a short Asian put, paid late',
    curved,
    { ...asian, type: 'put', quantity: -3, paidAt: 2 },
    true,
  ],
  ['a seasoned Asian', blackScholes, { ...asian, pastFixings: [90, 104] }, true],
  ['a floating strike', blackScholes, { ...asian, strike: 'floating' }, true],
  ['a basket', three, { ...call, kind: 'basket', of: 'sum', strike: 310 }, true],
  ['a knock-out call', curved, barrier, true],
  ['a knock-out put with a rebate', blackScholes, { ...barrier, type: 'put', rebate: 2 }, true],
  ['a knock-in', blackScholes, { ...barrier, knock: 'up-in', barrier: 125, rebate: 2 }, true],
  [
    'a touch',
    blackScholes,
    { kind: 'touch', barrier: 115, direction: 'up', maturity: 1, monitoring: 26 },
    true,
  ],
  ['an autocallable', three, note, 16],
])('%s', (_, model, payoff, how) => {
  test('keeps its price, with a smaller error', () => expectSamePrice({ model, payoff }, how, 1.2));

  test('is the same in both engines', () =>
    expectParity({ model, payoff, paths: 512, varianceReduction: by(how) }));
});

test('branches keep the price of any script', async () => {
  const level = fc.integer({ min: 80, max: 125 });
  const amount = fc.constantFrom('S[0]', 'S[1]', worst, 'max(S[0], S[2])', '200 - S[1]', 'low');
  const comparison = fc
    .tuple(amount, fc.constantFrom('<', '<=', '>', '>='), fc.oneof(level, amount))
    .map((parts) => parts.join(' '));
  const condition = fc
    .tuple(comparison, fc.constantFrom('&&', '||'), fc.oneof(comparison, fc.constant('!flag')))
    .map((parts) => parts.join(' '));
  const action = fc.constantFrom('flag = 1', 'flag = 0', 'pay(S[2] / 10)', 'low = min(low, S[0])');
  const statement = fc.tuple(condition, action).map(([test, act]) => `if (${test}) ${act}`);
  await fc.assert(
    fc.asyncProperty(fc.array(statement, { minLength: 1, maxLength: 3 }), (statements) => {
      const events = [
        { at: 6, do: statements.join('; ') },
        { at: [1], do: 'pay(10 * flag + (low + S[1]) / 10)' },
      ];
      const payoff = { kind: 'script', maturity: 1, state: { flag: 0, low: 110 }, events };
      return expectSamePrice({ model: three, payoff }, 4, 0.2);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test.each(['arithmetic-asian', 'discrete-barrier', 'script-barrier'])(
  'the first jobs of %s meet their true values',
  async (family) => {
    for (let index = 0; index < 5; index++) {
      const { job, right, rightError } = freshCase(pathwise, family, index);
      const tolerance = 4 * job.tolerance;
      expectEstimate(await price({ ...job, tolerance }), right, tolerance / 1.9, rightError);
    }
  },
);

test.each([
  [blackScholes, asian, 0.001],
  [blackScholes, barrier, 0.01],
  [three, note, 0.05],
])(
  "'auto' takes it for a tolerance, and its choice gives the same bits",
  (model, payoff, tolerance) => {
    const job = { model, payoff, tolerance };
    const { value, stdError, varianceReduction } = priceSync(job);
    expect(varianceReduction.preintegration).toBeTruthy();
    const again = priceSync({ ...job, varianceReduction }, { threads: 1 });
    expect(again).toMatchObject({ value, stdError });
  },
);

test('a kept program takes a new market', () => {
  const job = (spot, volatility) => ({
    model: { ...blackScholes, spot, volatility },
    payoff: { ...asian, fixings: 7 },
    paths: 4096,
    varianceReduction: by(true),
  });
  priceSync(job(100, 0.2));
  const other = priceSync({ ...job(93, 0.31), paths: 2 ** 16, varianceReduction: 'auto' });
  expectEstimate(priceSync(job(93, 0.31)), other.value, 2 * other.stdError, 4.5 * other.stdError);
});

test("Greeks take `'auto'` in its place", async () => {
  const job = { model: blackScholes, payoff: asian, paths: 4096, greeks: ['delta'] };
  const { greeks: usual } = await greeks(job);
  expect((await greeks({ ...job, varianceReduction: by(true) })).greeks).toEqual(usual);
});

test.each([
  ['another model', { model: heston }],
  ['cash dividends', { model: { ...blackScholes, cashDividends: [{ time: 0.5, amount: 1 }] } }],
  ['a payoff with no formula', { payoff: call }],
  ['a continuous barrier', { payoff: { ...barrier, monitoring: 'continuous' } }],
  ['pseudo-random paths', { varianceReduction: { preintegration: true } }],
  ['another method', { varianceReduction: { ...by(true), antithetic: true } }],
])('it is refused with %s', async (_, changes) => {
  const job = { model: blackScholes, payoff: asian, varianceReduction: by(true), ...changes };
  expect(await failure(() => price(job))).toMatchObject({
    code: 'UNSUPPORTED',
    path: 'varianceReduction.preintegration',
  });
});
