// Scripts and sde models in the functions that trace a job more than once.
import { expect, test } from 'vitest';
import { analytic, convergence, greeks, simulate } from '../../src/index.js';
import { multilevel } from '../../src/jobs/multilevel.js';
import { blackScholes, call, expectEstimate, failure } from '../support.js';
import { oneEvent, SCHEMES, scalarSde } from './support.js';

const geometric = scalarSde(100, '0.05 * X', '0.2 * X', { rate: 0.05 });
const payoff = oneEvent('pay(max(X - 100, 0))');

test('simulate gives an sde the paths of the built-in model, under its own names', async () => {
  const job = { maturity: 1, paths: 3, steps: 4, scheme: 'milstein' } as const;
  const written = await simulate({ ...job, model: geometric });
  const builtIn = await simulate({ ...job, model: blackScholes });
  expect(Object.keys(written.values)).toEqual(['X']);
  for (const [i, spot] of builtIn.values.S.entries()) {
    expect(written.values.X[i]).toBeCloseTo(spot, 10);
  }
});

test.each(SCHEMES)('convergence finds the strong order of %s', async (scheme) => {
  const job = { model: geometric, maturity: 1, scheme, steps: [4, 8, 16, 32], paths: 4096 };
  const { strongOrder } = await convergence(job);
  expect(Math.abs(strongOrder - (scheme.endsWith('euler') ? 0.5 : 1))).toBeLessThan(0.1);
});

test.each(SCHEMES)('multilevel prices a script under an sde with %s', async (scheme) => {
  const estimate = await multilevel({ model: geometric, payoff, scheme, rmse: 0.01 });
  expectEstimate(estimate, analytic({ model: blackScholes, payoff: call }), 0.01, 0.01);
});

test('multilevel keeps the dates of a script on every level', async () => {
  const events = [
    { at: 3, do: 'product *= max(X, 0)' },
    { at: 1, do: 'pay(max(product ** (1 / 3) - 100, 0))' },
  ];
  const script = oneEvent('', { events, state: { product: 1 } });
  const asian = { ...call, kind: 'asian', average: 'geometric', fixings: 3 } as const;
  const estimate = await multilevel({ model: geometric, payoff: script, rmse: 0.01 });
  expectEstimate(estimate, analytic({ model: blackScholes, payoff: asian }), 0.01, 0.01);
});

test('greeks of a script under an sde are those of the closed form', async () => {
  const at = (spot: number) => analytic({ model: { ...blackScholes, spot }, payoff: call });
  const result = await greeks({ model: geometric, payoff, greeks: ['delta'], paths: 2 ** 14 });
  expectEstimate(result.greeks.delta, (at(100.01) - at(99.99)) / 0.02, 0.003, 1e-3);
});

test('each of them says where a path broke', async () => {
  const model = scalarSde(0.01, '0', 'sqrt(X)');
  for (const call of [
    () => convergence({ model, maturity: 1, scheme: 'euler', steps: [4, 8], paths: 256 }),
    () => multilevel({ model, payoff: oneEvent('pay(X > 0)'), rmse: 0.01 }),
    () => greeks({ model, payoff: oneEvent('pay(X > 0)'), greeks: ['delta'], paths: 256 }),
    () => simulate({ model, maturity: 1, paths: 256 }),
  ]) {
    const error = await failure(call);
    expect.soft(error.code, String(call)).toBe('NUMERICAL');
    expect.soft(error.message, String(call)).toMatch(/\bX\b/);
  }
});
