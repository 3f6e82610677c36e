import { describe, expect, test } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { analytic, price, priceBook, simulate } from '../../src/index.js';
import { modelSchema, processOf } from '../../src/models/index.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';
import { oneEvent, plainPrice, SCHEMES, scalarSde } from './support.js';

const geometric = scalarSde(100, '0.05 * X', '0.2 * X', { rate: 0.05 });

function sde(state: Record<string, [number, string, string | string[]]>, rho?: number) {
  const entries = Object.entries(state).map(([name, [initial, drift, diffusion]]) => [
    name,
    { initial, drift, diffusion },
  ]);
  const correlation = [
    [1, rho],
    [rho, 1],
  ];
  return {
    kind: 'sde',
    state: Object.fromEntries(entries),
    ...(rho !== undefined && { correlation }),
  };
}

const sabr = sde({ F: [100, '0', 'a * max(F, 0) ** 0.7'], a: [0.8, '0', '0.4 * a'] }, -0.3);

describe('an sde equals the built-in model on the same paths', () => {
  test.each(['euler', 'milstein', 'runge-kutta'])('Black-Scholes under %s', (scheme) => {
    const barrier = {
      ...call,
      kind: 'barrier',
      knock: 'up-out',
      barrier: 130,
      monitoring: 'continuous',
    };
    for (const payoff of [call, barrier]) {
      const [written, builtIn] = [geometric, blackScholes].map(
        (model) => plainPrice(payoff, model, { scheme, steps: 16 }).value,
      );
      expect(Math.abs(written / builtIn - 1)).toBeLessThan(1e-12);
    }
  });

  test('Heston, with its diffusion in rows', () => {
    const root = 'sqrt(max(v, 0))';
    const model = sde({
      x: [Math.log(100), '0.05 - max(v, 0) / 2', [`-0.7 * ${root}`, `sqrt(0.51) * ${root}`]],
      v: [0.04, '1.5 * (0.04 - max(v, 0))', [`0.6 * ${root}`, '0']],
    });
    const written = plainPrice(
      oneEvent('pay(max(exp(x) - 100, 0))'),
      { ...model, rate: 0.05 },
      { steps: 16 },
    );
    const builtIn = plainPrice(call, heston, { scheme: 'log-euler', steps: 16 });
    expect(Math.abs(written.value / builtIn.value - 1)).toBeLessThan(1e-12);
  });
});

describe.each(SCHEMES)('%s', (scheme) => {
  const corrected = scheme === 'milstein' || scheme === 'runge-kutta';

  // Each carries its Brownian motions as states, so that the exact solution is known on every path.
  const solved = [
    [
      'a nonlinear equation',
      sde({ X: [0.5, 'X / 2 + sqrt(X * X + 1)', ['sqrt(X * X + 1)']], W: [0, '0', ['1']] }),
      'let u = log(0.5 + sqrt(1.25)) + t + W; pay(abs(X - (exp(u) - exp(-u)) / 2))',
    ],
    [
      'two noises that commute',
      sde({
        X: [1, '0.4 * t * X', ['0.5 * X', '0.4 * X']],
        V: [0, '0', ['1', '0']],
        W: [0, '0', ['0', '1']],
      }),
      'pay(abs(X - exp(0.2 * t * t - 0.205 * t + 0.5 * V + 0.4 * W)))',
    ],
  ];
  test.each(solved)('has its strong order on %s', (_, model, error) => {
    const [coarse, fine] = [32, 256].map(
      (steps) => plainPrice(oneEvent(error), model, { scheme, steps, paths: 4096 }).value,
    );
    expect(Math.abs(Math.log2(coarse / fine) / 3 - (corrected ? 1 : 0.5))).toBeLessThan(0.12);
  });

  test('has the right mean of an iterated integral under correlation', () => {
    // X = ∫ W dB has mean 0, and E[X W B] = (1 + ρ²)/2.
    const model = {
      kind: 'sde',
      state: sde({ X: [0, '0', 'W'], B: [0, '0', '1'], W: [0, '0', '1'] }).state,
      correlation: [
        [1, 1, 0.6],
        [1, 1, 0.6],
        [0.6, 0.6, 1],
      ],
    };
    const job = { scheme, steps: 4, paths: 2 ** 17 };
    expectEstimate(plainPrice(oneEvent('pay(X)'), model, job), 0, 0.003);
    const share = corrected ? 1 : 3 / 4;
    expectEstimate(plainPrice(oneEvent('pay(X * W * B)'), model, job), share * 0.68, 0.02);
  });

  test('follows coefficients that depend on time', async () => {
    const model = scalarSde(100, '0.1 * t * X', '0.2 * sqrt(2 * t) * X', { rate: 0.05 });
    const estimate = await price({ model, payoff: call, scheme, paths: 2 ** 15 });
    expectEstimate(estimate, analytic({ model: blackScholes, payoff: call }), 0.02, 0.04);
  });

  test('gives the same on both engines', async () => {
    const model = sde(
      { F: [100, '-0.01 * (F - 100) ** 3', 'a * F ** 0.7'], a: [0.8, 'cos(t) - a', '0.4 * a'] },
      0.5,
    );
    const payoff = { ...call, kind: 'lookback', monitoring: 'continuous' };
    await expectParity({ model, payoff, scheme, steps: 64, paths: 256, varianceReduction: 'none' });
  });

  test('steps a truncated square root through zero', () => {
    const model = scalarSde(0, '0.04 - max(X, 0)', '0.6 * sqrt(max(X, 0))');
    const estimate = plainPrice(oneEvent('pay(X)'), model, { scheme, paths: 2 ** 13 });
    expectEstimate(estimate, 0.04 * (1 - Math.exp(-1)), 1e-3, 1e-4);
  });

  test('solves an equation with no noise', () => {
    const model = sde({ x: [1, 'y', '0'], y: [0, '-x', '0'] });
    const { value, stdError } = plainPrice(oneEvent('pay(x)'), model, { scheme, paths: 2 });
    expect(Math.abs(value - Math.cos(1))).toBeLessThan(2e-3);
    expect(stdError).toBe(0);
  });
});

describe('the strong order is the one that the noise allows', () => {
  test.each([
    ['one noise', geometric, 0.5, 1],
    ['additive noise', sde({ x: [0, 'y', 'exp(t)'], y: [0, '-x', '2'] }, 0.3), 1, 1],
    ['separate states', sde({ x: [1, 'y', 'sqrt(max(x, 0))'], y: [2, 'x', 'y * t'] }, 0.5), 0.5, 1],
    ['commuting rows', sde({ x: [1, '0', ['x', '2 * x']], y: [1e6, '0', ['y', '-y']] }), 0.5, 1],
    [
      'one noise in two states',
      {
        ...sabr,
        correlation: [
          [1, 1],
          [1, 1],
        ],
      },
      0.5,
      1,
    ],
    ['SABR', sabr, 0.5, 0.5],
    ['SABR with a fixed volatility', sde({ F: [1, '0', 'a * F'], a: [1, '0', '0 * a'] }), 0.5, 1],
    ['an area', sde({ x: [0, '0', 'y'], y: [0, '0', '1'] }), 0.5, 0.5],
    ['one state with two noises', sde({ x: [1, '0', ['x', '1']] }), 0.5, 0.5],
    [
      'coupling that starts late',
      sde({ x: [1, '0', 't > 2 ? y : 1'], y: [1, '0', '1'] }),
      0.5,
      0.5,
    ],
  ])('%s', (_, model, plain, corrected) => {
    for (const scheme of SCHEMES) {
      const claims = scheme === 'milstein' || scheme === 'runge-kutta';
      const { order } = processOf(parse(modelSchema, model), scheme);
      expect(order).toEqual({ strong: claims ? corrected : plain, weak: 1 });
      const { warnings } = plainPrice(oneEvent('pay(1)'), model, { scheme, steps: 16, paths: 2 });
      expect(warnings.some(({ code }) => code === 'order')).toBe(claims && corrected < 1);
    }
  });
});

describe('a stiff drift', () => {
  const job = { scheme: 'implicit-euler', steps: 10, paths: 2 ** 14 };

  test('is stable under the implicit step, with the variance of that step', () => {
    const estimate = plainPrice(oneEvent('pay(X * X)'), scalarSde(1, '-1000 * X', '1'), job);
    expectEstimate(estimate, 0.1 / (101 ** 2 - 1), 2e-7);
  });

  test('is solved for in several states at once, and where it is not linear', async () => {
    const model = sde({ x: [30, '-(x ** 3) + 50 * y', '0'], y: [2, '-50 * x - 200 * y + t', '0'] });
    const { values } = await simulate({ model, maturity: 1, ...job, paths: 1 });
    for (let i = 1; i <= 10; i++) {
      const [x, y] = [values.x[i], values.y[i]];
      expect(x - 0.1 * (50 * y - x ** 3)).toBeCloseTo(values.x[i - 1], 10);
      expect(y - 0.1 * (i / 10 - 50 * x - 200 * y)).toBeCloseTo(values.y[i - 1], 10);
    }
  });

  test('is an error where the implicit step has no solution', async () => {
    const error = await failure(() => plainPrice(call, scalarSde(10, 'X * X', '0.1'), job));
    expect(error.code).toBe('NUMERICAL');
    expect(error.message).toContain("Newton's method");
  });

  test('gets more steps by default', () => {
    const estimate = plainPrice(oneEvent('pay(X * X)'), scalarSde(1, '-600 * X', '1'), {
      paths: 8192,
    });
    expect(estimate.steps).toBe(4096);
    // The variance at which Euler's steps settle, which is 8% above the true 1/1200.
    expectEstimate(estimate, 1 / (600 * (2 - 600 / 4096)), 2e-5);
  });
});

test.each([
  'auto',
  { antithetic: true },
  { sampling: 'sobol' },
  { sampling: 'stratified', allocation: 'optimal' },
  { importance: true },
  { momentMatching: true },
])('a script under an sde meets a tolerance with %o', async (varianceReduction) => {
  const job = { model: geometric, payoff: oneEvent('pay(max(X - 100, 0))'), scheme: 'milstein' };
  const estimate = await price({ ...job, steps: 32, tolerance: 0.05, varianceReduction });
  expectEstimate(estimate, analytic({ model: blackScholes, payoff: call }), 0.026, 0.02);
});

test('scripts and built-in payoffs share the paths of a book', async () => {
  const payoffs = [call, oneEvent('pay(max(F - 100, 0))', { quantity: -1 })];
  const { estimates, total } = await priceBook({ model: sabr, payoffs, paths: 1024, steps: 8 });
  expect(estimates[0].value).toBeGreaterThan(5);
  expect([total.value, total.stdError]).toEqual([0, 0]);
});

test.each([
  [{ kind: 'sde', state: {} }, 'model.state'],
  [{ ...sabr, correlation: [[1]] }, 'model.correlation'],
  [{ ...sabr, parameters: { a: 1 } }, 'model.parameters.a'],
  [sde({ x: [0, '0', '1'], y: [0, '0', '0'] }, 1.2), 'model.correlation[0][1]'],
  [sde({ x: [0, '0', ['1']], y: [0, '0', ['1']] }, 0.5), 'model.correlation'],
  [sde({ x: [0, '0', ['1']], y: [0, '0', ['1', '2']] }), 'model.state.y.diffusion'],
  [sde({ x: [0, '0', ['1', 'z']] }), 'model.state.x.diffusion[1]'],
  [{ kind: 'sde', state: { x: { initial: 0, drift: '0' } } }, 'model.state.x.diffusion'],
])('a bad model is refused at its field: %#', async (model, path) => {
  expect(await failure(() => plainPrice(call, model))).toMatchObject({
    code: 'INVALID_INPUT',
    path,
  });
});
