import { expect, test } from 'vitest';
import { analytic, greeks, multilevel, price } from '../../src/index.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  readData,
} from '../support.js';
import { plainPrice, still } from './support.js';

const references = readData('scripts').filter(
  ({ job }) =>
    job.payoff.events?.some((event) => event.barrier) &&
    !job.payoff.events.some((event) => event.by),
);

const script = (...events) => ({ kind: 'script', maturity: 1, state: { alive: 1 }, events });
const kill = (barrier, window = {}) => ({ barrier, ...window, do: 'alive = 0' });
const atEnd = (amount) => ({ at: [1], do: `if (alive) pay(${amount})` });
const knockOut = {
  ...call,
  kind: 'barrier',
  knock: 'down-out',
  barrier: 90,
  monitoring: 'continuous',
};
const outCall = script(kill({ below: 90 }), atEnd('max(S - 100, 0)'));
const touch = (barrier, model = blackScholes) =>
  analytic({
    model,
    payoff: {
      kind: 'touch',
      barrier,
      direction: barrier > 100 ? 'up' : 'down',
      monitoring: 'continuous',
      maturity: 1,
    },
  });
const paths = 2 ** 16;

test.each(references)('$id holds at the default steps', async ({ job, right, rightError }) => {
  const estimate = await price({ ...job, paths: 2 ** 18 });
  expect(estimate.steps).toBeLessThanOrEqual(2);
  expectEstimate(estimate, right, 0.008 * right, rightError);
});

test('the two sides of a corridor may be two events, on short steps', async () => {
  const [{ job, right }] = references.filter(({ id }) => id === 'double-no-touch-1');
  const payoff = script(kill({ below: 1.02 }), kill({ above: 1.2 }), atEnd(1));
  expectEstimate(await price({ ...job, payoff, paths }), right, 0.002);
});

test('a rebate is discounted from the touch, in one step', async () => {
  const model = { ...blackScholes, rate: 0.5, dividend: 0.5 };
  const truth = analytic({ model, payoff: { ...knockOut, strike: 1e6, rebate: 90 } });
  const payoff = script({ barrier: { below: 90 }, do: 'pay(S)' });
  expectEstimate(await price({ model, payoff, paths }), truth, 0.2);
  const timed = script({ barrier: { below: 90 }, do: 'pay(exp(0.5 * t))' });
  expectEstimate(
    await price({ model, payoff: timed, paths }),
    touch(90, model) * Math.exp(0.5),
    0.002,
  );
});

test('a nearer level is touched first, and a farther one only after it', async () => {
  const payoff = script({ barrier: { below: 89 }, do: 'if (alive) pay(1)' }, kill({ below: 90 }));
  expect((await price({ model: blackScholes, payoff, paths: 4096, steps: 2 })).value).toBe(0);
});

test('a spot that is already past a level touches it today, and only once', () => {
  const event = { barrier: { below: 80, above: 95 }, do: 'pay(S + t)' };
  expect(plainPrice(script(event), still, { steps: 4 }).value).toBeCloseTo(100, 12);
  expect(plainPrice(script({ ...event, from: 0.5 }), still).value).toBeCloseTo(100.5, 12);
});

test('an event sees a touch by a dividend on its own date', () => {
  const model = { ...still, cashDividends: [{ time: 0.5, amount: 20 }] };
  const payoff = script(
    { at: [0.5], do: 'pay(alive)' },
    { barrier: { below: 90 }, do: 'alive = 0; pay(S)' },
  );
  expect(plainPrice(payoff, model).value).toBeCloseTo(80, 12);
});

const second = { ...blackScholes, volatility: 0.3 };
const correlation = [
  [1, 0.5],
  [0.5, 1],
];
const others = {
  'S[1]': {
    kind: 'multi-black-scholes',
    rate: 0.05,
    correlation,
    assets: [
      { spot: 50, volatility: 0.1 },
      { spot: 100, volatility: 0.3 },
    ],
  },
  B: {
    kind: 'multi-asset',
    rate: 0.05,
    correlation,
    assets: [
      { name: 'A', model: heston },
      { name: 'B', model: second },
    ],
  },
  Y: {
    kind: 'sde',
    rate: 0.05,
    state: {
      X: { initial: 0, drift: 0, diffusion: 1 },
      Y: { initial: 100, drift: '0.05 * Y', diffusion: '0.3 * Y' },
    },
  },
};

test.each(Object.entries(others))('a barrier may be on %s', async (on, model) => {
  const job = { model, payoff: script(kill({ on, above: 120 }), atEnd(1)) };
  expectEstimate(
    await price({ ...job, paths, steps: 32 }),
    Math.exp(-0.05) - touch(120, second),
    0.002,
  );
  await expectParity({ ...job, paths: 256, steps: 4 });
});

test('a barrier on the variance agrees with one on the square-root process alone', async () => {
  const { v0: x0, kappa, theta, xi: sigma, rate } = heston;
  const payoff = {
    kind: 'touch',
    barrier: 0.1,
    direction: 'up',
    monitoring: 'continuous',
    maturity: 1,
  };
  const alone = await price({
    model: { kind: 'cir', x0, kappa, theta, sigma, rate },
    payoff,
    paths,
    steps: 128,
  });
  const watched = script(kill({ on: 'v', above: 0.1 }), { at: 1, do: 'pay(!alive)' });
  expectEstimate(
    await price({ model: heston, payoff: watched, paths }),
    alone.value,
    0.002,
    3 * alone.stdError,
  );
});

const smile = {
  kind: 'local-volatility',
  spot: 100,
  rate: 0.05,
  surface: { times: [0], spots: [70, 100, 130], volatilities: [[0.35, 0.2, 0.15]] },
};

test.each([heston, smile])('a tolerance under $kind covers the built-in barrier', async (model) => {
  const builtIn = await price({ model, payoff: knockOut, tolerance: 0.03 });
  const { value, interval } = await price({ model, payoff: outCall, tolerance: 0.08 });
  expect(interval[1] - interval[0]).toBeLessThanOrEqual(0.16);
  expect(Math.abs(value - builtIn.value)).toBeLessThan(0.11);
});

test('levels telescope, also on a second asset', async () => {
  const payoff = script(kill({ on: 'Y', above: 120 }), atEnd(1));
  const { value } = await multilevel({ model: others.Y, payoff, rmse: 0.01 });
  expect(Math.abs(value - Math.exp(-0.05) + touch(120, second))).toBeLessThan(0.04);
});

test('Greeks see the chance of a touch move', async () => {
  const slope = (moved, size) => (analytic(moved(size)) - analytic(moved(-size))) / (2 * size);
  const inModel = (field) => (by) => ({
    model: { ...blackScholes, [field]: blackScholes[field] + by },
    payoff: knockOut,
  });
  const job = { model: blackScholes, payoff: outCall, paths: 2 ** 19 };
  const found = (await greeks({ ...job, greeks: ['delta', 'vega', 'theta'] })).greeks;
  expectEstimate(found.delta, slope(inModel('spot'), 1e-3), 0.02);
  expectEstimate(found.vega, slope(inModel('volatility'), 1e-5), 1);
  expectEstimate(
    found.theta,
    slope((by) => ({ model: blackScholes, payoff: { ...knockOut, maturity: 1 - by } }), 1e-5),
    0.2,
  );
  const refused = await failure(() =>
    greeks({ ...job, greeks: ['vega'], method: 'likelihood-ratio' }),
  );
  expect(refused.code).toBe('UNSUPPORTED');
});

test.each([
  { antithetic: true, controls: ['underlying', 'european'] },
  { sampling: 'stratified' },
  { importance: true },
])('variance reduction by %j keeps the mean', async (varianceReduction) => {
  const truth = analytic({ model: blackScholes, payoff: knockOut });
  expectEstimate(
    await price({ model: blackScholes, payoff: outCall, paths, varianceReduction }),
    truth,
    0.06,
  );
});

test('both engines agree on a corridor that pays at the touch', () => {
  const payoff = script({
    barrier: { below: 85, above: 115 },
    from: 0.1,
    to: 0.9,
    do: 'pay(S * t)',
  });
  return expectParity({ model: heston, payoff, paths: 256, steps: 8 });
});

test.each([
  [{ barrier: {} }, 'barrier', 'below, above or both'],
  [{ barrier: { below: 90, above: 90 } }, 'barrier.above', 'above the level below'],
  [{ barrier: { below: 0 } }, 'barrier.below', 'above 0'],
  [{ barrier: { on: 'alive', below: 1 } }, 'barrier.on', 'a state of the model'],
  [{ barrier: { belw: 1 } }, 'barrier.belw', 'did you mean "below"'],
  [{ barrier: { below: 90 }, to: 2 }, 'to', 'the maturity'],
  [{ barrier: { below: 90 }, from: 0.6, to: 0.5 }, 'to', 'before from'],
  [{ barrier: { below: 90 }, at: 1 }, 'at', 'not a known field'],
])('refuses %j', async (event, path, words) => {
  const error = await failure(() => plainPrice(script({ ...event, do: 'alive = 0' })));
  expect([error.path, error.message]).toEqual([
    `payoff.events[0].${path}`,
    expect.stringContaining(words),
  ]);
});
