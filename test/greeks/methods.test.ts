import { describe, expect, test } from 'vitest';
import { greeks } from '../../src/index.js';
import { blackScholes, call, failure, heston } from '../support.js';
import { exactGreek, exchange, expectGreeks, pair, STANDARD } from './support.js';

const model = blackScholes;
const digital = { kind: 'digital', type: 'call', strike: 120, maturity: 1, pays: 'cash' };
const barrier = { ...call, kind: 'barrier', barrier: 90, knock: 'down-out', monitoring: 12 };
const merton = { ...model, kind: 'merton', jumps: { intensity: 0.5, mean: -0.1, volatility: 0.2 } };
const script = (text: string, at = [1]) => ({
  kind: 'script',
  maturity: 1,
  state: { first: 0 },
  events: [{ at, do: text }],
});
const sde = (drift: string) => ({
  kind: 'sde',
  state: { X: { initial: 100, drift, diffusion: 20 } },
});
const all = (method: string) => Object.fromEntries(STANDARD.map((name) => [name, method]));

describe('a method that is asked for is used', () => {
  test.for(['likelihood-ratio', 'bump'])('%s', async (method) => {
    // With the barrier at 90, gamma is so near zero that no cap relative to it could be tight.
    const watched = { ...barrier, barrier: 80, monitoring: 'continuous' };
    for (const payoff of [call, digital, watched]) {
      const job = { model, payoff, method, paths: 2 ** 23, varianceReduction: 'none' };
      expect(await expectGreeks(job, { cap: 0.03 })).toEqual(all(method));
    }
  });

  test('pathwise, which leaves an unnamed gamma to auto and says so', async () => {
    const methods = await expectGreeks({ model, payoff: call, method: 'pathwise' }, { cap: 0.01 });
    expect(methods).toEqual({ ...all('pathwise'), gamma: 'bump' });
  });

  test('each has the variance that theory gives it', async () => {
    // For the asset itself, the slope is S(T)/S and the score Z/(Sσ), both discounted.
    const paths = 2 ** 16;
    const job = { model, payoff: { ...call, strike: 0 }, greeks: ['delta'], paths };
    const deviation = async (method) => {
      const result = await greeks({ ...job, method, varianceReduction: 'none' });
      return result.greeks.delta.stdError * Math.sqrt(paths);
    };
    expect(await deviation('pathwise')).toBeCloseTo(Math.sqrt(Math.expm1(0.04)), 2);
    expect(await deviation('likelihood-ratio')).toBeGreaterThan(1.4);
    expect(await deviation('likelihood-ratio')).toBeLessThan(1.8);
  });

  test('pathwise through a Heston step that has a derivative', async () => {
    const job = { model: { ...heston, xi: 0.2 }, payoff: call, scheme: 'euler', steps: 64 };
    const asked = { greeks: ['vega', 'model.theta'], method: 'pathwise', paths: 2 ** 13 };
    await expectGreeks({ ...job, ...asked }, { cap: 0.01, slack: 0.01 });
  });

  test('the score of several assets, and of a reverting process', async () => {
    const method = 'likelihood-ratio';
    const names = ['delta', 'gamma', 'vega', 'theta'];
    const job = { model: pair(-0.5), payoff: exchange, steps: 2, method, paths: 2 ** 19 };
    await expectGreeks({ ...job, greeks: [...names, 'model.correlation[0][1]'] }, { cap: 0.02 });
    const reverting = { kind: 'ornstein-uhlenbeck', x0: 100, kappa: 1, theta: 110, sigma: 20 };
    const other = { model: reverting, payoff: digital, steps: 3, method, paths: 2 ** 19 };
    await expectGreeks({ ...other, greeks: [...names, 'model.kappa'] }, { cap: 0.02 });
  });

  test('the score under jumps, and under a random variance', async () => {
    const method = 'likelihood-ratio';
    const names = ['delta', 'vega', 'model.jumps.mean'];
    await expectGreeks(
      { model: merton, payoff: call, method, greeks: names, steps: 1 },
      { cap: 0.05 },
    );
    await expectGreeks({ model: heston, payoff: call, method, greeks: ['delta'] }, { cap: 0.05 });
  });
});

describe('auto', () => {
  test('smooths a digital', async () => {
    const methods = await expectGreeks({ model, payoff: digital }, { cap: 0.01 });
    expect(methods).toEqual({ ...all('smoothing'), gamma: 'bump' });
  });

  test('scores a script that jumps', async () => {
    const truth = (name: string): number => exactGreek({ model, payoff: digital }, name);
    const job = { model, payoff: script('if (S > 120) pay(1)') };
    expect(await expectGreeks(job, { cap: 0.01, truth })).toEqual(all('likelihood-ratio'));
  });

  test('bumps what goes through the variance or the number of jumps', async () => {
    const methods = async (given) =>
      Object.values((await greeks({ model: given, payoff: call, paths: 64 })).greeks)
        .map(({ method }) => method)
        .join();
    expect(await methods(heston)).toBe('pathwise,bump,bump,pathwise,bump');
    expect(await methods(merton)).toBe('pathwise,bump,pathwise,pathwise,bump');
  });

  test('agrees with the score on a discrete barrier near the spot', async () => {
    const job = { model, payoff: { ...barrier, barrier: 98, monitoring: 4, rebate: 2 } };
    const smooth = await greeks({ ...job, paths: 2 ** 16 });
    const scored = await greeks({ ...job, paths: 2 ** 18, method: 'likelihood-ratio' });
    for (const name of STANDARD) {
      const [a, b] = [smooth.greeks[name], scored.greeks[name]];
      const error = Math.hypot(a.stdError, b.stdError);
      expect(Math.abs(a.value - b.value), name).toBeLessThan(4.5 * error);
      expect(error, name).toBeLessThan(0.05 * Math.abs(a.value));
    }
  });
});

describe('a method that would be wrong is refused', () => {
  const leaping = { ...barrier, monitoring: 'continuous' };
  const forwardStart = script('if (t == 0) first = S; else if (S > first) pay(1)', [0, 1]);
  test.for([
    ['pathwise', 'delta', 'a digital', { model, payoff: digital }],
    ['pathwise', 'vega', 'a discrete barrier', { model, payoff: barrier }],
    ['pathwise', 'delta', 'a script that jumps', { model, payoff: script('pay(S > 100)') }],
    ['pathwise', 'delta', 'a barrier under jumps', { model: merton, payoff: leaping }],
    ['pathwise', 'gamma', 'a call', { model, payoff: call }],
    ['pathwise', 'theta', 'a call under jumps', { model: merton, payoff: call }],
    ['pathwise', 'model.jumps.intensity', 'a call', { model: merton, payoff: call }],
    ['pathwise', 'vega', 'qe', { model: heston, payoff: call }],
    ['pathwise', 'vega', 'a variance at zero', { model: heston, payoff: call, scheme: 'euler' }],
    ['pathwise', 'delta', 'a drift that jumps', { model: sde('X > 99 ? -9 : 9'), payoff: call }],
    [
      'pathwise',
      'delta',
      'early exercise',
      { model, payoff: { ...call, kind: 'american', type: 'put', exercises: 4 } },
    ],
    [
      'likelihood-ratio',
      'delta[0]',
      'assets that move as one',
      { model: pair(1), payoff: exchange },
    ],
    ['likelihood-ratio', 'vega', 'Heston', { model: heston, payoff: call }],
    ['likelihood-ratio', 'delta', 'rho = -1', { model: { ...heston, rho: -1 }, payoff: call }],
    ['likelihood-ratio', 'delta', 'no noise', { model: { ...model, volatility: 0 }, payoff: call }],
    ['likelihood-ratio', 'theta', 'jumps', { model: merton, payoff: call }],
    ['likelihood-ratio', 'delta', 'a strike set today', { model, payoff: forwardStart }],
  ])('%s %s: %s', async ([method, name, , job]) => {
    const error = await failure(() => greeks({ ...job, method, greeks: [name], paths: 64 }));
    expect([error.code, error.path]).toEqual(['UNSUPPORTED', 'method']);
    expect(error.message).toMatch(/use .*"bump" or "auto"$/);
  });

  test('with every method that would serve', async () => {
    const hint = async (job) => (await failure(() => greeks(job))).message.split(': use ')[1];
    expect(await hint({ model, payoff: digital, method: 'pathwise' })).toBe(
      '"likelihood-ratio", "bump" or "auto"',
    );
    expect(
      await hint({
        model: merton,
        payoff: call,
        method: 'likelihood-ratio',
        greeks: ['theta'],
        varianceReduction: 'none',
      }),
    ).toBe('"bump" or "auto"');
    expect(await hint({ model, payoff: call, method: 'likelihood-ratio', scheme: 'euler' })).toBe(
      '"pathwise", "bump" or "auto"',
    );
  });

  test('also when no Greek is named', async () => {
    const error = await failure(() => greeks({ model, payoff: digital, method: 'pathwise' }));
    expect(error.message).toContain('"pathwise" cannot give delta');
  });

  test('but not once the jump is integrated out', async () => {
    const job = { model, payoff: digital, greeks: ['delta'], method: 'pathwise' };
    const methods = await expectGreeks(
      { ...job, varianceReduction: { conditional: true } },
      { cap: 0.01 },
    );
    expect(methods).toEqual({ delta: 'smoothing' });
  });
});
