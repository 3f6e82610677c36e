import { describe, expect, test } from 'vitest';
import { greeks } from '../../src/index.js';
import { blackScholes, call, expectEstimate, heston, readData } from '../support.js';
import { exactGreek, expectGreeks } from './support.js';

const model = blackScholes;
const digital = { ...call, kind: 'digital', pays: 'cash' };
const script = (...events) => ({ kind: 'script', maturity: 1, events });
const codes = ({ warnings }): string[] => warnings.map(({ code }) => code);

describe('Greeks that were once wrong with a tight error bar', () => {
  const cases = readData('faults').filter(
    (each) => each.function === 'greeks' && each.job.payoff.kind !== 'american',
  );
  test.for(cases)('$id', async ({ job, right }) => {
    const result = await greeks({ ...job, greeks: Object.keys(right) });
    expect(result.warnings).toEqual([]);
    for (const [name, exact] of Object.entries<number>(right)) {
      expectEstimate(result.greeks[name], exact, 0.06 * Math.abs(exact));
    }
  });
});

test('a kink tomorrow sizes the bump, though the maturity is far off', async () => {
  const payoff = script({ at: [0.003], do: 'pay(max(S - 101, 0))' }, { at: 4, do: 'pay(S)' });
  const early = { model, payoff: { ...call, strike: 101, maturity: 0.003 } };
  const truth = (): number => exactGreek(early, 'gamma');
  await expectGreeks({ model, payoff, greeks: ['gamma'] }, { cap: 0.02, truth });
});

test.for([
  'abs(S - 100) / (S - 100)',
  '(S - 100) / sqrt((S - 100) * (S - 100))',
  'abs(S - 100) * (1 / (S - 100))',
])('%s is seen to jump', async (sign) => {
  const payoff = script({ at: [1], do: `pay((1 + ${sign}) / 2)` });
  const truth = (name: string): number => exactGreek({ model, payoff: digital }, name);
  await expectGreeks({ model, payoff, greeks: ['delta', 'vega'] }, { cap: 0.01, truth });
});

test('a ratio that cannot jump keeps its pathwise slope', async () => {
  const payoff = script({ at: [1], do: 'pay(max(S - 100, 0) / S)' });
  const { delta } = (await greeks({ model, payoff, greeks: ['delta'], paths: 64 })).greeks;
  expect(delta.method).toBe('pathwise');
});

test.for([0.5, 0.4321])('the time of a switch, %f, has a slope and a warning', async (tau) => {
  const state = { X: { initial: 100, drift: 0, diffusion: 't < tau ? 30 : late' } };
  const sde = { kind: 'sde', parameters: { tau, late: 10 }, state };
  const job = { model: sde, payoff: call, steps: 64, paths: 2 ** 15 };
  const result = await greeks({
    ...job,
    greeks: ['model.parameters.tau', 'model.parameters.late'],
  });
  // At the money, Bachelier's price is the deviation over √(2π).
  const exact = 400 / Math.sqrt(2 * Math.PI * (100 + 800 * tau));
  expectEstimate(result.greeks['model.parameters.tau'], exact, 0.03 * exact);
  expect(result.greeks['model.parameters.late'].method).toBe('pathwise');
  expect(codes(result)).toEqual(['greek-bias']);
  expect(result.warnings[0].message).toContain('of model.parameters.tau leaves');
});

test.for(['auto', 'adjoint'])(
  "under a tolerance, %s puts the time step's bias in the error bar",
  async (method) => {
    // Euler's mean is S (1 + μh)ⁿ, so the slope in μ is off by about μh: half a percent.
    const state = { S: { initial: 1, drift: 'mu * S', diffusion: '0.01 * S' } };
    const sde = { kind: 'sde', parameters: { mu: 1 }, state };
    const job = { model: sde, payoff: { ...call, strike: 0 }, greeks: ['model.parameters.mu'] };
    const slope = async (effort) =>
      (await greeks({ ...job, ...effort, method })).greeks[job.greeks[0]];
    const [fixed, held] = [await slope({ paths: 4096 }), await slope({ tolerance: 0.1 })];
    expect(Math.abs(fixed.value - Math.E)).toBeGreaterThan(100 * fixed.stdError);
    expect(Math.abs(held.value - Math.E) / held.stdError).toBeCloseTo(1, 1);
  },
);

test('a Greek with no limit says so', async () => {
  const expired = { model, payoff: { ...call, maturity: 0 }, greeks: ['theta'], paths: 4096 };
  expect(codes(await greeks(expired))).toEqual(['greek-bias']);
});

test.for([1e-12, 1e-7, 1e-5])(
  'a volatility of %d leaves vega a small error',
  async (volatility) => {
    const result = await greeks({ model: { ...model, volatility }, payoff: call, paths: 2 ** 14 });
    expectEstimate(result.greeks.vega, 0, 0.1);
    expectEstimate(result.greeks.delta, 1, 0.01);
    expect(codes(result)).not.toContain('greek-bias');
  },
);

test('a standard error of 0 is exact', async () => {
  const far = { model, payoff: { ...call, strike: 300 }, varianceReduction: 'none', paths: 256 };
  for (const { value, stdError } of Object.values((await greeks(far)).greeks)) {
    expect([value, stdError > 0]).toEqual([0, true]);
  }
  const cash = { model, payoff: script({ at: [1], do: 'pay(1)' }), paths: 256 };
  const { delta, rho } = (await greeks(cash)).greeks;
  expect([delta.value, delta.stdError]).toEqual([0, 0]);
  expectEstimate(rho, -Math.exp(-model.rate), 1e-5);
  expect(rho.stdError).toBeGreaterThan(0);
});

test("all of Heston's fields, on a share of the paths", async () => {
  const job = {
    model: { ...heston, dividend: 0 },
    payoff: { ...call, strike: 120 },
    greeks: ['all'],
    paths: 2 ** 14,
  };
  const methods = await expectGreeks(job, { cap: 0.15, slack: 0.005 });
  expect(Object.keys(methods)).toHaveLength(8);
});
