import { describe, expect, test } from 'vitest';
import { hestonAsianValue } from '../../src/formulas/heston-asian.js';
import { analytic, price, priceSync } from '../../src/index.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';

const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 6 };
const barrier = { ...call, kind: 'barrier', barrier: 85, knock: 'down-out' };
const bates = { ...heston, kind: 'bates', jumps: { intensity: 1, mean: -0.1, volatility: 0.15 } };
const local = {
  kind: 'local-volatility',
  spot: 100,
  rate: 0.03,
  surface: { times: [1], spots: [70, 130], volatilities: [[0.3, 0.15]] },
};
const using = (...controls) => ({ sampling: 'sobol', controls });

describe.each([
  ['a Heston Asian', heston, asian],
  ['a Heston barrier', heston, { ...barrier, monitoring: 'continuous' }],
  ['a Bates put with a discrete barrier', bates, { ...barrier, type: 'put', monitoring: 6 }],
  ['an Asian under a surface', local, asian],
])('the hedge of %s', (_, model, payoff) => {
  const job = { model, payoff, steps: 24, varianceReduction: using('hedge') };

  test('leaves the price of the scheme as it is', async () => {
    const varianceReduction = { sampling: 'sobol', scramble: 1 };
    const plain = await price({ ...job, paths: 2 ** 18, varianceReduction });
    expectEstimate(
      await price({ ...job, paths: 2 ** 15 }),
      plain.value,
      0.02,
      4.5 * plain.stdError,
    );
  });

  test('is the same in both engines', () => expectParity({ ...job, paths: 512 }));
});

describe.each([
  ['heston', heston],
  ['bates', bates],
])('the geometric Asian under %s', (_, model) => {
  const geometric = { ...asian, average: 'geometric' };
  const formula = (payoff) => hestonAsianValue({ ...model, dividend: 0 }, payoff);

  test('is a European if it has one fixing', () => {
    const value = formula({ ...geometric, fixings: 1 });
    expect(value).toBeCloseTo(analytic({ model, payoff: call }), 6);
  });

  test.each([
    {},
    { type: 'put', strike: 95, paidAt: 1.5 },
    { strike: 'floating' },
    { type: 'put', strike: 'floating', fixings: [0.2, 0.7] },
    { pastFixings: [90, 108] },
  ])('agrees with simulation, given %j', async (terms) => {
    const payoff = { ...geometric, ...terms };
    const simulated = await price({ model, payoff, steps: 120, paths: 2 ** 17 });
    expectEstimate(simulated, formula(payoff), 0.02, 0.002);
  });

  test('takes the bias of a coarse grid out of the arithmetic one', async () => {
    const job = { model, payoff: { ...asian, quantity: 2 } };
    const fine = await price({ ...job, steps: 120, paths: 2 ** 17 });
    const varianceReduction = using('geometric-difference');
    const coarse = await price({ ...job, steps: 12, paths: 2 ** 14, varianceReduction });
    expectEstimate(coarse, fine.value, 0.005, 4.5 * fine.stdError + 0.004);
    await expectParity({ ...job, steps: 12, paths: 512, varianceReduction });
  });
});

test.each([
  ['geometric-difference', heston, asian],
  ['hedge', heston, { ...barrier, monitoring: 'continuous' }],
  ['hedge', local, asian],
])("'auto' takes %s for a tolerance, and its choice gives the same bits", (name, model, payoff) => {
  const job = { model, payoff, tolerance: 0.03 };
  const { value, interval, varianceReduction } = priceSync(job);
  expect(varianceReduction.controls).toContain(name);
  const again = priceSync({ ...job, varianceReduction }, { threads: 1 });
  expect(again).toMatchObject({ value, interval });
});

test.each([
  ['hedge', { ...heston, cashDividends: [{ time: 0.5, amount: 1 }] }],
  ['geometric-difference', blackScholes],
])('%s is refused where its mean is not known', async (name, model) => {
  const error = await failure(() =>
    price({ model, payoff: asian, varianceReduction: using(name) }),
  );
  expect([error.code, error.path]).toEqual(['UNSUPPORTED', 'varianceReduction.controls[0]']);
});
