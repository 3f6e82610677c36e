import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshCase } from '../../bench/support/fresh.mjs';
import * as pathwise from '../../src/index.js';
import {
  autocallable as note,
  scriptsThatJump,
  threeAssets as three,
} from '../scripts-that-jump.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';

const { greeks, price, priceSync } = pathwise;
const by = (preintegration) => ({ sampling: 'sobol', preintegration });
const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12 };
const barrier = { ...call, kind: 'barrier', barrier: 85, knock: 'down-out', monitoring: 26 };
const curved = { ...blackScholes, volatility: { times: [0.5, 1], values: [0.3, 0.25] } };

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
  await fc.assert(
    fc.asyncProperty(scriptsThatJump(true), (payoff) =>
      expectSamePrice({ model: three, payoff }, 4, 0.2),
    ),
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
