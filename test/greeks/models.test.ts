import { describe, expect, test } from 'vitest';
import { analytic, greeks, priceSync } from '../../src/index.js';
import { blackScholes, call, expectEstimate, heston } from '../support.js';
import { exactGreek, exchange, expectGreeks, moved, pair, STANDARD } from './support.js';

const model = { ...blackScholes, dividend: 0.01 };
const fields = (...names: string[]): string[] => names.map((name) => `model.${name}`);
const jumps = { intensity: 0.5, mean: -0.1, volatility: 0.2 };
const barrier = { ...call, kind: 'barrier', knock: 'down-out', monitoring: 'continuous' };
const lookback = { ...call, kind: 'lookback', strike: 'floating', monitoring: 'continuous' };
const asian = { ...call, kind: 'asian', average: 'geometric' };

/** For a job with no closed form: wide differences of its own price, on many even points. */
const repriced = (job, steps: Record<string, number>) => (name: string) => {
  const at = (offset: number): number =>
    priceSync({ ...moved(job, name, offset), steps: job.steps, paths: 2 ** 17 }).value;
  return (at(steps[name]) - at(-steps[name])) / (2 * steps[name]);
};

describe('against closed forms', () => {
  const curved = {
    ...model,
    rate: { times: [0.5, 1, 2], values: [0.02, 0.04, 0.05] },
    volatility: { times: [0.3, 2], values: [0.3, 0.22] },
  };
  const brownian = { kind: 'brownian', x0: 0, drift: 0, sigma: 2, rate: 0.03 };
  const reverting = { kind: 'ornstein-uhlenbeck', x0: 3, kappa: 1, theta: 4, sigma: 1, rate: 0 };
  test.for([
    ['rates of zero', { ...model, rate: 0, dividend: 0 }, call, fields('dividend', 'rate')],
    ['a short position', model, { ...call, quantity: -3 }],
    ['one day', model, { ...call, maturity: 1 / 365 }],
    ['far out of the money', model, { ...call, strike: 250 }],
    ['curves', curved, { ...call, maturity: 1.2 }, fields('rate.values[1]', 'volatility.times[0]')],
    ['a rebate', model, { ...barrier, barrier: 90, rebate: 3 }],
    ['a spot beside the barrier', model, { ...barrier, barrier: 99.9 }],
    ['a spot past the barrier', model, { ...barrier, barrier: 100.1, knock: 'down-in' }],
    ['a seasoned lookback', model, { ...lookback, pastExtreme: 99.9 }],
    ['a lookback beside its strike', model, { ...lookback, strike: 100.5 }],
    ['a seasoned average', model, { ...asian, fixings: [0, 0.4, 1], pastFixings: [98, 103] }],
    ['a continuous average', model, { ...asian, fixings: 'continuous' }],
    ['Merton', { ...model, kind: 'merton', jumps }, call, fields('jumps.intensity', 'jumps.mean')],
    ['two assets', pair(0.4), exchange, fields('correlation[0][1]', 'assets[1].dividend')],
    ['Brownian motion', brownian, { ...call, strike: 0.5 }, fields('drift')],
    ['Ornstein-Uhlenbeck', reverting, { ...call, strike: 4 }, fields('kappa', 'theta')],
  ])('%s', async ([, given, payoff, more = []]) => {
    const names = [...STANDARD, ...more].filter((name) => name !== 'rho' || payoff !== exchange);
    await expectGreeks({ model: given, payoff, greeks: names }, { cap: 0.05, slack: 1e-4 });
  });

  test('Bates', async () => {
    const job = { model: { ...heston, kind: 'bates', jumps }, payoff: call, paths: 2 ** 15 };
    await expectGreeks(job, { cap: 0.03, slack: 0.01 });
  });

  test.for([
    ['qe', 32],
    ['tg', 64],
    ['log-euler', 64],
    ['log-milstein', 64],
    ['euler', 64],
    ['milstein', 64],
    ['almost-exact', 128],
    ['choi-kwok', 1],
  ])('Heston under %s', async ([scheme, steps]) => {
    const job = { model: { ...heston, xi: 0.3 }, payoff: call, scheme, steps, paths: 2 ** 13 };
    await expectGreeks(
      { ...job, greeks: [...STANDARD, 'model.theta'] },
      { cap: 0.05, slack: 0.02 },
    );
  });

  test('a flat local volatility, and an sde, are Black-Scholes', async () => {
    const truth = (name: string): number =>
      exactGreek({ model, payoff: call }, name.endsWith('sigma') ? 'vega' : name);
    const { volatility, ...market } = model;
    const surface = { times: [0], spots: [50, 150], volatilities: [[volatility, volatility]] };
    const local = { ...market, kind: 'local-volatility', surface };
    await expectGreeks({ model: local, payoff: call, paths: 2 ** 13 }, { cap: 0.01, truth });

    const state = { S: { initial: 100, drift: '0.04 * S', diffusion: 'sigma * S' } };
    const sde = { kind: 'sde', rate: 0.05, parameters: { sigma: 0.2 }, state };
    const job = { model: sde, payoff: call, steps: 64, paths: 2 ** 13 };
    const names = ['delta', 'gamma', 'theta', 'model.parameters.sigma'];
    await expectGreeks({ ...job, greeks: names }, { cap: 0.01, slack: 0.005, truth });
    expect(Object.keys((await greeks({ ...job, paths: 64 })).greeks)).not.toContain('vega');
  });

  test('the mean of CIR', async () => {
    const cir = { kind: 'cir', x0: 0.03, kappa: 1, theta: 0.05, sigma: 0.4 };
    const mean = ({ model: { x0, kappa, theta }, payoff }): number =>
      theta + (x0 - theta) * Math.exp(-kappa * payoff.maturity);
    const names = ['delta', 'theta', ...fields('kappa', 'theta')];
    const job = { model: cir, payoff: { ...call, strike: 0 }, greeks: names };
    const truth = (name: string): number => exactGreek(job, name, mean);
    await expectGreeks({ ...job, paths: 2 ** 21 }, { cap: 0.02, truth });
    await expectGreeks({ ...job, scheme: 'qe', paths: 2 ** 14 }, { cap: 0.01, truth });
  });
});

describe('against differences of prices', () => {
  const steps = { delta: 1, rho: 0.01, theta: 0.02 };
  const names = Object.keys(steps);

  test('cash dividends keep their dates as the maturity moves', async () => {
    const cashDividends = [
      { time: 0.3, amount: 4 },
      { time: 0.9, amount: 4 },
    ];
    const job = { model: { ...model, cashDividends }, payoff: { ...asian, fixings: 4 } };
    const more = { 'model.cashDividends[0].amount': 0.5, 'model.cashDividends[0].time': 0.04 };
    const truth = repriced(job, { ...steps, ...more });
    const asked = [...names, ...Object.keys(more)];
    await expectGreeks({ ...job, greeks: asked }, { cap: 0.03, slack: 0.01, truth });
  });

  test('a skewed local volatility stays where it is as the spot moves', async () => {
    const volatilities = [
      [0.4, 0.2, 0.15],
      [0.3, 0.25, 0.2],
    ];
    const surface = { times: [0, 2], spots: [60, 105, 150], volatilities };
    const local = { kind: 'local-volatility', spot: 100, rate: 0.05, surface };
    const job = { model: local, payoff: call, steps: 8 };
    const truth = repriced(job, steps);
    await expectGreeks({ ...job, greeks: names }, { cap: 0.01, slack: 0.002, truth });
  });

  test("an autocallable's coupons accrue to the moved dates", async () => {
    const events = [
      { at: [1, 2], do: 'if (alive && S >= 100) { pay(100 * (1 + 0.08 * t)); alive = 0 }' },
      { at: [2], do: 'if (alive) pay(S < 70 ? S : 100)' },
    ];
    const job = { model, payoff: { kind: 'script', maturity: 2, state: { alive: 1 }, events } };
    const truth = repriced(job, { delta: 2, rho: 0.02, theta: 0.2 });
    await expectGreeks({ ...job, greeks: names }, { cap: 0.05, slack: 0.02, truth });
  });
});

test('a script that branches on `t` keeps its terms as its dates move', async () => {
  const events = [{ at: 2, do: 'if (t == 1) pay(max(S - 100, 0))' }];
  const job = { model, payoff: { kind: 'script', maturity: 1, events }, greeks: ['theta'] };
  const truth = (): number => exactGreek({ model, payoff: call }, 'theta');
  for (const method of ['pathwise', 'bump']) {
    await expectGreeks({ ...job, method }, { cap: 0.01, truth });
  }
});

test.for([
  ['pathwise', 'let left = 1 - t; if (left <= 0) pay(t * max(S - 100, 0))', call],
  ['bump', 'pay(t == 1 ? t * max(S - 100, 0) : 0)', call],
  ['auto', 'if (t >= 1 && S > 100) pay(t)', { ...call, kind: 'digital', pays: 'cash' }],
] as const)('and its amounts still accrue, by %s: %s', async ([method, text, payoff]) => {
  const script = { kind: 'script', maturity: 1, events: [{ at: 2, do: text }] };
  const accrued = (job): number => job.payoff.maturity * analytic(job);
  const truth = (): number => exactGreek({ model, payoff }, 'theta', accrued);
  await expectGreeks({ model, payoff: script, greeks: ['theta'], method }, { cap: 0.03, truth });
});

test('and so does one that waits a set time after a random date', async () => {
  const events = [{ at: 2, do: 'if (t - hit >= 0.5) pay(1); if (S > 100) hit = t' }];
  const payoff = { kind: 'script', maturity: 1, state: { hit: 9 }, events };
  const digital = { ...call, kind: 'digital', pays: 'cash' };
  const deferred = ({ payoff: { maturity } }): number =>
    analytic({ model, payoff: { ...digital, maturity: maturity / 2 } }) *
    Math.exp((-model.rate * maturity) / 2);
  const truth = (): number => exactGreek({ model, payoff: digital }, 'theta', deferred);
  await expectGreeks({ model, payoff, greeks: ['theta'], paths: 2 ** 23 }, { cap: 0.025, truth });
});

test('a Bermudan put has the Greeks of a lattice, but for the error of its rule', async () => {
  const lattice = ({ model: { spot, rate, volatility }, payoff: { strike, maturity } }): number => {
    const [steps, between] = [1000, 100];
    const up = Math.exp(volatility * Math.sqrt(maturity / steps));
    const growth = Math.exp((rate * maturity) / steps);
    const chance = (growth - 1 / up) / (up - 1 / up);
    const paid = (step: number, i: number): number => strike - spot * up ** (2 * i - step);
    const values = Array.from({ length: steps + 1 }, (_, i) => Math.max(paid(steps, i), 0));
    for (let step = steps - 1; step >= 0; step--) {
      for (let i = 0; i <= step; i++) {
        values[i] = (chance * values[i + 1] + (1 - chance) * values[i]) / growth;
        if (step > 0 && step % between === 0) values[i] = Math.max(values[i], paid(step, i));
      }
    }
    return values[0];
  };
  const payoff = { kind: 'american', type: 'put', strike: 100, maturity: 1, exercises: 10 };
  const job = { model: blackScholes, payoff };
  // Two nodes apart, so that the strike stays on one.
  const node = 100 * Math.expm1(2 * 0.2 * Math.sqrt(1 / 1000));
  const steps = { delta: node, gamma: node, vega: 0.01, rho: 0.005, theta: 0.02 };
  const truth = (name: string): number => {
    const [down, here, up] = [-1, 0, 1].map((side) =>
      lattice(moved(job, name, side * steps[name])),
    );
    return name === 'gamma' ? (up - 2 * here + down) / node ** 2 : (up - down) / (2 * steps[name]);
  };
  const methods = await expectGreeks(job, { cap: 0.05, slack: 0.01, truth });
  expect(new Set(Object.values(methods))).toEqual(new Set(['bump']));
});

describe('at the edge of a range', () => {
  test.for([
    ['xi = 0', { ...heston, xi: 0, theta: 0.06 }, call, ['vega', ...fields('xi', 'kappa')], 0.05],
    ['rho = -1', { ...heston, rho: -1 }, { ...call, strike: 110 }, fields('rho'), 0.03],
    ['v0 = 0', { ...heston, v0: 0 }, call, ['delta', ...fields('v0')], 0.05],
    ['kappa = 0', { ...heston, kappa: 0, xi: 0.2, theta: 0.09 }, call, fields('kappa'), 0.05],
    ['independent assets', pair(0), exchange, fields('correlation[1][0]'), 0.01],
    ['assets that move as one', pair(1), exchange, fields('correlation[0][1]'), 0.03],
    [
      'no jumps',
      { ...model, kind: 'merton', jumps: { ...jumps, intensity: 0 } },
      call,
      fields('jumps.intensity'),
      0.02,
      2 ** 20,
    ],
  ])('%s', async ([, given, payoff, names, cap, paths = 2 ** 16]) => {
    await expectGreeks({ model: given, payoff, greeks: names, paths }, { cap, slack: 0.01 });
  });

  test('vega vanishes with the root of v0', async () => {
    const job = { model: { ...heston, v0: 0 }, payoff: call, varianceReduction: 'none' };
    expectEstimate(
      (await greeks({ ...job, greeks: ['vega'], paths: 2 ** 14 })).greeks.vega,
      0,
      0.1,
    );
  });

  test('with no volatility, a call is a forward', async () => {
    const job = { model: { ...model, volatility: 0 }, payoff: call };
    await expectGreeks({ ...job, greeks: ['delta', 'gamma', 'rho', 'theta'] }, { cap: 2e-6 });
    expectEstimate((await greeks(job)).greeks.vega, 0, 0.1);
  });

  test('at expiry, only the carry is left', async () => {
    const exact = { delta: 1, gamma: 0, vega: 0, rho: 0, theta: 0.01 * 100 - 0.05 * 90 };
    const job = { model, payoff: { ...call, strike: 90, maturity: 0 } };
    await expectGreeks(job, { cap: 0.01, truth: (name) => exact[name] });
  });

  test('a spot on the barrier has knocked out', async () => {
    const job = { model, payoff: { ...barrier, barrier: 100, rebate: 3 } };
    await expectGreeks(job, { cap: 0, truth: () => 0 });
  });

  test('on a knot of a curve, theta is that of time passing', async () => {
    const volatility = { times: [1, 2], values: [0.2, 0.4] };
    const truth = (): number => exactGreek({ model, payoff: call }, 'theta', analytic);
    const job = { model: { ...model, volatility }, payoff: call, greeks: ['theta'] };
    for (const method of ['pathwise', 'bump']) {
      await expectGreeks({ ...job, method }, { cap: 0.01, truth });
    }
  });
});
