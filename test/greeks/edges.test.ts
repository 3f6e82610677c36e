import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyticGreeks, greeks } from '../../src/index.js';
import { autocallable, scriptsThatJump, threeAssets } from '../scripts-that-jump.js';
import { blackScholes, expectEstimate } from '../support.js';

const method = 'adjoint';

test.each([
  'if (S >= 105) pay(1)',
  'if (S >= 105) pay(0.5); if (min(S, 300) >= 105) pay(0.5)',
  'if (S >= 105) { if (S / 105 >= 1) pay(1) }',
])('%s has the risks of a digital, far more closely than softening gives', async (text) => {
  const digital = { kind: 'digital', type: 'call', strike: 105, maturity: 1, pays: 'cash' };
  const right = analyticGreeks({ model: blackScholes, payoff: { ...digital, quantity: -2 } });
  const result = await greeks({
    model: blackScholes,
    payoff: { kind: 'script', maturity: 1, quantity: -2, events: [{ at: [1], do: text }] },
    greeks: ['delta', 'vega', 'rho'],
    steps: 8,
    paths: 4096,
    method,
  });
  for (const name of ['delta', 'vega', 'rho'])
    expectEstimate(result.greeks[name], right[name], 1e-3 * Math.abs(right[name]), 1e-9);
});

test('the risks of any script, its correlations too, are those of bumps', async () => {
  const names = ['delta[0]', 'vega[1]', 'model.correlation[0][2]'];
  await fc.assert(
    fc.asyncProperty(scriptsThatJump(false), async (payoff) => {
      const job = { model: threeAssets, payoff, greeks: names };
      const own = await greeks({ ...job, method, paths: 2 ** 13 });
      const bumped = await greeks({ ...job, method: 'bump', paths: 2 ** 16, seed: 1 });
      for (const [i, name] of names.entries()) {
        const { value, stdError } = bumped.greeks[name];
        expectEstimate(own.greeks[name], value, [0.03, 2, 1][i], 4.5 * stdError + 1e-9);
      }
    }),
    { seed: 1, numRuns: 12 },
  );
});

test('both engines, and any threads, give the same risks', async () => {
  const job = { model: threeAssets, payoff: autocallable, greeks: ['all'], paths: 2048 };
  const native = (await greeks(job, { threads: 1 })).greeks;
  expect((await greeks(job, { threads: 3 })).greeks).toEqual(native);
  const reference = (await greeks(job, { engine: 'reference' })).greeks;
  for (const [name, { value }] of Object.entries(native))
    expect(Math.abs(reference[name].value / value - 1), name).toBeLessThan(1e-9);
});
