import { describe, expect, test } from 'vitest';
import { greeks } from '../../src/index.js';
import { blackScholes, call, heston, readData } from '../support.js';
import { exactGreek, expectGreeks, STANDARD } from './support.js';

describe('the reference Greeks', () => {
  test.for(readData('greeks'))('$id', async ({ model, payoff, greeks: exact }) => {
    const paths = model.kind === 'heston' ? 2 ** 16 : 2 ** 17;
    const methods = await expectGreeks(
      { model, payoff, paths },
      { cap: 0.03, slack: model.kind === 'heston' ? 0.01 : 1e-6, truth: (name) => exact[name] },
    );
    expect(Object.keys(methods)).toEqual(STANDARD);
  });
});

describe('the standard error matches the spread of the errors over seeds', () => {
  const digital = { kind: 'digital', type: 'call', strike: 110, maturity: 1, pays: 'cash' };
  const plain = { varianceReduction: 'none' };
  test.for([
    ['a call', { model: blackScholes, payoff: call }],
    ['a call on plain paths', { model: blackScholes, payoff: call, ...plain }],
    ['a digital, smoothed', { model: blackScholes, payoff: digital }],
    ['a digital, by its score', { model: blackScholes, payoff: digital, ...plain }],
    ['a digital, bumped', { model: blackScholes, payoff: digital, method: 'bump', ...plain }],
    [
      'a put under Heston',
      { model: heston, payoff: { ...call, type: 'put' }, steps: 16, ...plain },
    ],
  ])('%s', async ([, job]) => {
    const seeds = 30;
    const runs = await Promise.all(
      Array.from({ length: seeds }, (_, seed) => greeks({ ...job, paths: 2 ** 13, seed })),
    );
    for (const name of STANDARD) {
      const exact = exactGreek(job, name);
      const misses = runs.map(
        (run) => (run.greeks[name].value - exact) / run.greeks[name].stdError,
      );
      const size = Math.hypot(...misses) / Math.sqrt(seeds);
      expect(size, name).toBeGreaterThan(0.55);
      expect(size, name).toBeLessThan(1.6);
    }
  });
});
