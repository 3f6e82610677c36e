import { describe, expect, test, vi } from 'vitest';
import { analytic, analyticGreeks, greeks } from '../../src/index.js';
import { payoffs } from '../pricing/payoffs.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';
import { exchange, expectGreeks, pair } from './support.js';

const curve = (a: number, b: number) => ({ times: [0.4, 1.2], values: [a, b] });
const jumps = { intensity: 0.6, mean: -0.1, volatility: 0.15 };
const market = { spot: 100, rate: curve(0.03, 0.05), dividend: 0.01 };
const surface = {
  times: [0.3, 0.6, 1],
  spots: [85, 100, 115],
  volatilities: [
    [0.3, 0.22, 0.18],
    [0.28, 0.21, 0.19],
    [0.27, 0.23, 0.2],
  ],
};
const local = { kind: 'local-volatility', ...market, surface };
const three = {
  ...pair(0),
  assets: [...pair(0).assets, { spot: 105, volatility: curve(0.25, 0.22) }],
  correlation: [
    [1, 0.5, 0],
    [0.5, 1, -0.2],
    [0, -0.2, 1],
  ],
};
const script = (state, ...events) => ({
  kind: 'script',
  maturity: 1,
  state,
  events: events.map(([at, text]) => ({ at, do: text })),
});
const note = script(
  { alive: 1, hit: 0, owed: 0 },
  [24, 'if (S < 80) hit = 1'],
  [
    4,
    'owed += 1; if (alive && S >= 90) { pay(2 * owed); owed = 0 } if (alive == 1 && S >= 105) { pay(100); alive = 0 }',
  ],
  [1, 'if (!(!alive)) pay(hit ? min(S, 100) : 100)'],
);
const byAdjoint = (result) =>
  Object.keys(result.greeks).filter((name) => result.greeks[name].method === 'adjoint');

test.each([
  ['a call', blackScholes, call, 'auto', 0.001],
  ['a call far out of the money', blackScholes, { ...call, strike: 190 }, 'auto', 0.01],
  ['a digital', blackScholes, payoffs.digital, 'none', 0.1],
  [
    'a barrier',
    blackScholes,
    { ...payoffs.barrier, monitoring: 'continuous', rebate: 2 },
    'auto',
    0.02,
  ],
  ['a lookback', blackScholes, { ...payoffs.lookback, monitoring: 'continuous' }, 'auto', 0.01],
  [
    'a call with its own control',
    blackScholes,
    call,
    { antithetic: true, controls: ['european'] },
    1e-4,
  ],
  ['an exchange', pair(0.3), exchange, 'auto', 0.005],
])('the risks of %s have their closed forms', async (_, model, payoff, varianceReduction, cap) => {
  const names = ['delta', 'vega', ...(model.assets ? ['model.correlation[1][0]'] : ['rho'])];
  const job = {
    model,
    payoff,
    varianceReduction,
    greeks: names,
    method: 'adjoint',
    paths: 2 ** 17,
  };
  expect(new Set(Object.values(await expectGreeks(job, { cap })))).toEqual(new Set(['adjoint']));
});

test('a call priced by parity has the risks of its forward too', async () => {
  const job = {
    model: blackScholes,
    payoff: call,
    varianceReduction: { parity: true, sampling: 'sobol' },
  };
  await expectGreeks({ ...job, greeks: ['delta', 'rho'], method: 'adjoint' }, { cap: 0.001 });
});

describe.each([
  [
    'curves and a cash dividend',
    {
      ...blackScholes,
      ...market,
      volatility: curve(0.2, 0.25),
      cashDividends: [{ time: 0.5, amount: 2 }],
    },
    payoffs.asian,
    7,
  ],
  ['a control with a closed form', { ...blackScholes, ...market }, payoffs.asian, 5],
  ['merton', { kind: 'merton', ...market, volatility: 0.2, jumps }, payoffs.asian, 5],
  ['heston', { ...heston, ...market, cashDividends: [{ time: 0.5, amount: 2 }] }, payoffs.asian, 5],
  ['bates', { ...heston, ...market, kind: 'bates', jumps }, call, 4],
  ['local volatility', local, payoffs.asian, 13],
  ['three assets', three, { ...call, kind: 'basket', of: 'max' }, 14],
  [
    'named assets',
    {
      kind: 'multi-asset',
      rate: 0.03,
      correlation: pair(0.5).correlation,
      assets: [
        { name: 'A', model: local, quanto: { volatility: 0.1, correlation: 0.3 } },
        { name: 'B', model: heston },
      ],
    },
    exchange,
    19,
  ],
  [
    'an sde',
    {
      kind: 'sde',
      rate: 0.02,
      parameters: { kappa: 0.5, sigma: 2, beta: 0.5 },
      state: { S: { initial: 100, drift: 'kappa * (105 - S)', diffusion: 'sigma * S ** beta' } },
    },
    call,
    5,
  ],
  ['a note with memory and a knock-in', { ...blackScholes, volatility: 0.3 }, note, 4],
])('with %s', (_, model, payoff, count) => {
  const job = { model, payoff, steps: 12, paths: 2 ** 15, greeks: ['all'], method: 'adjoint' };

  test('adjoints agree with bumps', async () => {
    const result = await greeks(job);
    const names = byAdjoint(result);
    expect(names.length).toBeGreaterThanOrEqual(count);
    const bumped = await greeks({ ...job, greeks: names, method: 'bump' });
    // A risk near zero is held to the size of the price.
    for (const name of names) {
      const { value, stdError } = bumped.greeks[name];
      expectEstimate(
        result.greeks[name],
        value,
        0.05 * (Math.abs(value) + result.value),
        4.5 * stdError,
      );
    }
  });

  test('both engines agree, and any number of threads gives the same bits', async () => {
    const small = { ...job, steps: 3, paths: 2048, greeks: ['delta', 'rho'] };
    const [one, seven, reference] = await Promise.all(
      [{ threads: 1 }, { threads: 7 }, { engine: 'reference' }].map((run) => greeks(small, run)),
    );
    expect(seven.greeks).toEqual(one.greeks);
    for (const [name, { value }] of Object.entries(one.greeks)) {
      expect(Math.abs(reference.greeks[name].value - value)).toBeLessThanOrEqual(
        1e-9 * Math.abs(value) + 1e-9,
      );
    }
  });
});

test('the vegas of the knots add up to the parallel one, which `auto` takes by adjoints', async () => {
  const result = await greeks({
    model: local,
    payoff: call,
    greeks: ['vega', 'model.surface.volatilities[*][*]'],
    paths: 2 ** 13,
  });
  const { vega, ...knots } = result.greeks;
  expect(byAdjoint(result).length).toBe(10);
  expect(Object.values(knots).reduce((sum, { value }) => sum + value, 0) / vega.value).toBeCloseTo(
    1,
    12,
  );
});

test('a knot that no path reaches warns, and one that none can reach is exactly zero', async () => {
  const far = {
    times: [1, 5, 6],
    spots: [1, 2, 100],
    volatilities: [0, 1, 2].map(() => [0.2, 0.2, 0.2]),
  };
  const job = {
    model: { ...local, surface: far },
    payoff: call,
    method: 'adjoint',
    paths: 2 ** 13,
  };
  const [unreached, late] = await Promise.all(
    ['[0][0]', '[2][2]'].map((knot) =>
      greeks({ ...job, greeks: [`model.surface.volatilities${knot}`] }),
    ),
  );
  expect(unreached.warnings.map(({ code }) => code)).toEqual(['few-hits']);
  expect(Object.values(late.greeks)).toEqual([{ value: 0, stdError: 0, method: 'adjoint' }]);
  expect(late.warnings).toEqual([]);
});

test('an autocallable has the risks that backward induction gives', async () => {
  const events = [
    { at: 12, do: 'if (alive && S >= 70) pay(2.5)' },
    {
      at: Array.from({ length: 11 }, (_, i) => (i + 1) / 4),
      do: 'if (alive && S >= 100) { pay(100); alive = 0 }',
    },
    { at: [3], do: 'if (alive) pay(S < 60 ? S : 100)' },
  ];
  const result = await greeks({
    model: { ...blackScholes, rate: 0.04, dividend: 0.015, volatility: 0.25 },
    payoff: { kind: 'script', maturity: 3, state: { alive: 1 }, events },
    greeks: ['delta', 'vega', 'rho'],
    method: 'adjoint',
  });
  for (const [name, right] of Object.entries({ delta: 0.155234, vega: -46.6013, rho: -45.7177 })) {
    expectEstimate(result.greeks[name], right, 0.04 * Math.abs(right));
  }
});

test('a program that is kept from another market gives the bits of a new one', async () => {
  vi.resetModules();
  const anew = await import('../../src/index.js');
  const on = (spot: number, volatility: number, names: string[]) => ({
    model: { ...blackScholes, spot, volatility },
    payoff: note,
    varianceReduction: { sampling: 'sobol', controls: ['underlying'] },
    greeks: names,
    method: 'adjoint',
    paths: 2048,
  });
  // The volatility is an input of the first program, and a plain number of the second.
  for (const names of [['delta', 'vega'], ['delta']]) {
    await greeks(on(100, 0.2, names));
    const job = on(97, 0.26, names);
    expect((await greeks(job)).greeks).toEqual((await anew.greeks(job)).greeks);
  }
});

test('the bias of two steps that coincide is of first order, and inside the error bar', async () => {
  const digital = { kind: 'digital', type: 'call', strike: 105, maturity: 1, pays: 'cash' };
  const right = analyticGreeks({ model: blackScholes, payoff: digital });
  const result = await greeks({
    model: blackScholes,
    payoff: script({}, [1, 'if (S >= 105) { if (S / 105 >= 1) pay(1) }']),
    greeks: ['delta', 'vega'],
    method: 'adjoint',
  });
  expectEstimate(result.greeks.delta, right.delta, 0.02 * right.delta);
  expectEstimate(result.greeks.vega, right.vega, 0.03);
});

test('a target that the coupons count towards has heavy tails, so `auto` bumps it', async () => {
  const job = {
    model: blackScholes,
    payoff: script({ paid: 0 }, [20, 'if (paid < 30) { pay(abs(S - 95)); paid += abs(S - 95) }']),
    greeks: ['delta', 'vega'],
    paths: 2 ** 12,
  };
  expect(byAdjoint(await greeks(job))).toEqual([]);
});

test('the risks of a book are those of its total', async () => {
  const legs = [
    { ...call, strike: 95 },
    { ...call, strike: 105, quantity: -2 },
  ];
  const result = await greeks({
    model: blackScholes,
    payoffs: legs,
    greeks: ['delta'],
    method: 'adjoint',
  });
  const at = (spot: number) =>
    legs.reduce((sum, payoff) => sum + analytic({ model: { ...blackScholes, spot }, payoff }), 0);
  expectEstimate(result.greeks.delta, (at(100.001) - at(99.999)) / 0.002, 0.001);
});

test.each([
  ['a jump written as a quotient', script({}, [1, 'pay(abs(S - 100) / (S - 100))'])],
  ['a multiple of that', script({}, [1, 'pay(2.5 + 2.5 * abs(S - 100) / (S - 100))'])],
  ['a jump written as a product', script({}, [1, 'pay(max(S - 100, 0) * (1 / (S - 100)))'])],
  ['a jump with its kink below', script({}, [1, 'pay((S - 100) / (2 * abs(S - 100)))'])],
  ['a level that paths rest on', script({}, [1, 'if (max(S - 100, 0) > 0) pay(1)'])],
  ['a test of equality', script({}, [1, 'if (max(S, 100) == S) pay(1)'])],
  ['an amount used as a condition', script({}, [1, 'if (max(S - 100, 0)) pay(1)'])],
  [
    "a script's barrier",
    { ...script({}, [1, 'pay(S)']), events: [{ barrier: { below: 80 }, do: 'pay(3)' }] },
  ],
  ['early exercise', { ...call, kind: 'american', type: 'put', exercises: 4 }],
])('%s is refused by name, and `auto` takes another method', async (_, payoff) => {
  const job = {
    model: { ...blackScholes, ...market, volatility: curve(0.2, 0.25) },
    payoff,
    greeks: ['all'],
    paths: 2 ** 12,
  };
  const error = await failure(() => greeks({ ...job, method: 'adjoint' }));
  expect([error.code, error.path]).toEqual(['UNSUPPORTED', 'method']);
  expect(byAdjoint(await greeks(job))).toEqual([]);
});

test('a volatility of zero is left to another method', async () => {
  const model = { ...blackScholes, volatility: 0 };
  const result = await greeks({
    model,
    payoff: call,
    greeks: ['delta', 'vega'],
    method: 'adjoint',
    paths: 2048,
  });
  expect(byAdjoint(result)).toEqual(['delta']);
});
