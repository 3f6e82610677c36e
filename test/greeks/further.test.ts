import { describe, expect, test } from 'vitest';
import { analytic, greeks, priceSync } from '../../src/index.js';
import { blackScholes, call, failure, heston } from '../support.js';
import { exactGreek, exchange, expectGreeks, moved, pair } from './support.js';

const model = { ...blackScholes, dividend: 0.01 };
const digital = { kind: 'digital', type: 'call', strike: 115, maturity: 1, pays: 'cash' };
const barrier = {
  ...call,
  kind: 'barrier',
  barrier: 90,
  knock: 'down-out',
  monitoring: 'continuous',
};
const asian = { ...call, kind: 'asian', average: 'geometric' };

describe('second derivatives', () => {
  /** The slope of one first derivative's closed form, by what another is by. */
  const truthOf = (job) => (name: string) => {
    const [greek, i, j = i] = name.match(/\w+/g);
    const by = { gamma: ['delta', 'delta'], vanna: ['delta', 'vega'], volga: ['vega', 'vega'] };
    const [first, second] = by[greek].map((each, k) => (i ? `${each}[${[i, j][k]}]` : each));
    const step = second.startsWith('delta') ? 0.05 : 1e-3;
    const [down, up] = [-step, step].map((move) => exactGreek(moved(job, second, move), first));
    return (up - down) / (2 * step);
  };

  test.for([
    ['a call', { model, payoff: { ...call, strike: 120 } }],
    ['a digital', { model, payoff: { ...digital, strike: 130 } }],
    [
      'a digital by its score',
      { model, payoff: { ...digital, strike: 130 }, method: 'likelihood-ratio', paths: 2 ** 20 },
    ],
    ['a spot beside a barrier', { model, payoff: { ...barrier, barrier: 99.5 }, paths: 2 ** 20 }],
    ['Heston', { model: { ...heston, xi: 0.3 }, payoff: { ...call, strike: 120 }, paths: 2 ** 13 }],
  ])('vanna and volga of %s', async ([, job]) => {
    const truth = truthOf(job);
    await expectGreeks({ ...job, greeks: ['vanna', 'volga'] }, { cap: 0.05, slack: 0.003, truth });
  });

  test('across two assets', async () => {
    const job = { model: pair(0.4), payoff: exchange, paths: 2 ** 18 };
    const names = ['gamma[*][*]', 'vanna[0][1]', 'volga[1][0]'];
    const methods = await expectGreeks(
      { ...job, greeks: names },
      { cap: 0.05, truth: truthOf(job) },
    );
    expect(Object.keys(methods).join(' ')).toBe(
      'gamma[0][0] gamma[0][1] gamma[1][1] vanna[0][1] volga[1][0]',
    );
  });

  test.for([
    ['gamma[0][2]', 'an index below 2'],
    ['delta[0][1]', 'must be one of'],
    ['vana', 'did you mean "vanna"'],
  ])('%s is refused', async ([name, words]) => {
    const error = await failure(() => greeks({ model: pair(0), payoff: call, greeks: [name] }));
    expect([error.path, error.message]).toEqual(['greeks[0]', expect.stringContaining(words)]);
  });
});

describe('decay', () => {
  /** The job that much later, for a payoff whose schedules are lists. */
  function later({ model: given, payoff }, passed: number) {
    const nearer = (time: number): number => time && time - passed;
    const lists = ['fixings', 'monitoring', 'exercises'].filter((key) =>
      Array.isArray(payoff[key]),
    );
    const cashDividends = given.cashDividends?.map((paid) => ({
      ...paid,
      time: nearer(paid.time),
    }));
    const dates = Object.fromEntries(lists.map((key) => [key, payoff[key].map(nearer)]));
    return {
      model: { ...given, ...(cashDividends && { cashDividends }) },
      payoff: { ...payoff, ...dates, maturity: nearer(payoff.maturity) },
    };
  }
  const slope =
    (worth: (passed: number) => number, step = 1e-4) =>
    (): number =>
      (worth(step) - worth(-step)) / (2 * step);
  const expectDecay = (job, truth: () => number, cap = 0.01, slack = 1e-4) =>
    expectGreeks({ ...job, greeks: ['decay'] }, { cap, slack, truth });

  const curved = { ...model, volatility: { times: [0.3, 2], values: [0.3, 0.22] } };
  test.for([
    ['a call', { model, payoff: call }],
    ['a digital', { model, payoff: digital }],
    ['a digital by its score', { model, payoff: digital, method: 'likelihood-ratio' }],
    ['a rebate', { model, payoff: { ...barrier, rebate: 3 } }],
    [
      'fixings, one of them today',
      { model: curved, payoff: { ...asian, fixings: [0, 0.1, 0.6, 1] } },
    ],
    ['Heston', { model: heston, payoff: call, paths: 2 ** 14 }],
    [
      'a call from its put',
      { model, payoff: call, varianceReduction: { sampling: 'sobol', parity: true } },
    ],
    [
      'jumps',
      {
        model: { ...model, kind: 'merton', jumps: { intensity: 1, mean: -0.2, volatility: 0.1 } },
        payoff: call,
      },
    ],
  ])('of %s', async ([, job]) => {
    await expectDecay(
      job,
      slope((passed) => analytic(later(job, passed))),
      0.01,
      2e-3,
    );
  });

  test('of a continuous average, which accrues at the spot', async () => {
    // With a share s fixed at S, the average is S^s G^(1-s), and log G is normal.
    const worth = (passed: number): number => {
      const left = 1 - passed;
      const carry = model.rate - model.dividend - model.volatility ** 2 / 2;
      const variance = (model.volatility ** 2 * left ** 3) / 3;
      const growth = (carry * left ** 2) / 2 + variance / 2;
      const lognormal = {
        ...model,
        volatility: Math.sqrt(variance / left),
        dividend: model.rate - growth / left,
      };
      return analytic({ model: lognormal, payoff: { ...call, maturity: left } });
    };
    for (const steps of [undefined, 4]) {
      await expectDecay(
        { model, payoff: { ...asian, fixings: 'continuous' }, steps },
        slope(worth),
      );
    }
  });

  test("keeps a script's `t`, and a count of dates where they are", async () => {
    const events = [{ at: 2, do: 'if (t == 0.5) pay(t * max(S - 100, 0))' }];
    const truth = (): number =>
      0.5 * exactGreek({ model, payoff: { ...call, maturity: 0.5 } }, 'theta');
    await expectDecay({ model, payoff: { kind: 'script', maturity: 1, events } }, truth);
  });

  test.for([
    ['a dividend', { ...model, cashDividends: [{ time: 0.3, amount: 8 }] }, call],
    ['a discrete barrier', model, { ...barrier, barrier: 97, monitoring: [0.2, 0.5, 1] }],
    ['a Bermudan put', model, { ...call, kind: 'american', type: 'put', exercises: [0.3, 0.6, 1] }],
  ])('with %s is the change in the price', async ([, given, payoff]) => {
    const job = { model: given, payoff };
    const worth = (passed: number) => priceSync({ ...later(job, passed), paths: 2 ** 18 }).value;
    await expectDecay(job, slope(worth, 0.02), 0.02, 0.01);
  });

  test('takes the place of theta in a job with a date', async () => {
    const job = { model, today: '2026-03-02', payoff: { ...call, maturity: '2027-03-02' } };
    const [native, reference] = await Promise.all(
      [{}, { engine: 'reference' }].map((run) => greeks({ ...job, paths: 4096 }, run)),
    );
    expect(Object.keys(native.greeks).join(' ')).toBe('delta gamma vega rho decay');
    expect(reference.greeks.decay.value / native.greeks.decay.value).toBeCloseTo(1, 8);
  });
});
