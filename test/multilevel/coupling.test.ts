import { describe, expect, it } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { performSync } from '../../src/engines/work.js';
import { halved } from '../../src/estimators/levels/coupling.js';
import type { Job } from '../../src/index.js';
import { jobSchema } from '../../src/jobs/job.js';
import { openTerm } from '../../src/jobs/levels/level.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { planOf } from '../../src/jobs/pricing/plan.js';
import { blackScholes, call, heston } from '../support.js';

const PATHS = 2 ** 19;

/** Wild enough, on one step and two, for a wrong coarse law to show. */
const milstein = { model: { ...blackScholes, volatility: 0.4 }, scheme: 'milstein' } as const;
const exact = { model: { ...blackScholes, volatility: 0.9 } } as const;
const jumps = { intensity: 3, mean: -0.1, volatility: 0.2 };
const merton = { model: { ...blackScholes, kind: 'merton', jumps } } as const;
const reverting = {
  model: { kind: 'ornstein-uhlenbeck', x0: 100, kappa: 4, theta: 100, sigma: 40 },
} as const;

const asian = { ...call, kind: 'asian', average: 'arithmetic', fixings: 'continuous' } as const;
const lookback = {
  ...call,
  kind: 'lookback',
  strike: 'floating',
  monitoring: 'continuous',
} as const;
const digital = { ...call, kind: 'digital', pays: 'cash', cash: 100 } as const;
const barrier = {
  ...call,
  kind: 'barrier',
  barrier: 85,
  knock: 'down-out',
  monitoring: 'continuous',
  rebate: 5,
} as const;

const cases: [string, Job][] = [
  ['european', { ...milstein, payoff: call }],
  ['asian', { ...milstein, payoff: asian }],
  ['lookback', { ...milstein, payoff: lookback }],
  ['barrier', { ...milstein, payoff: barrier }],
  ['digital', { ...milstein, payoff: digital }],
  ['asset digital', { ...milstein, payoff: { ...digital, type: 'put', pays: 'asset', cash: 1 } }],
  ['asian in logs', { ...exact, payoff: asian }],
  ['heston asian', { model: heston, payoff: asian }],
  ['heston lookback', { model: heston, payoff: lookback }],
  ['heston digital', { model: heston, scheme: 'milstein', payoff: digital }],
  ['merton barrier', { ...merton, payoff: barrier }],
  ['reverting lookback', { ...reverting, payoff: lookback }],
];

function meanOf(job: Job, times: readonly number[], coarsest: boolean, seed: number): number[] {
  const plan = planOf(bookOf(parse(jobSchema, { ...job, seed })), {});
  const work = openTerm({ ...plan, times }, coarsest, PATHS);
  const [{ value, stdError }] = performSync({ work, finish: (level) => level.differences });
  return [value, stdError];
}

describe('the levels telescope', () => {
  it.each(cases)('for the %s', (_, job) => {
    const coarse = [0, 1];
    const [below, belowError] = meanOf(job, coarse, true, 1);
    const [above, aboveError] = meanOf(job, halved(coarse), true, 2);
    const [difference, error] = meanOf(job, halved(coarse), false, 3);
    const stdError = Math.hypot(belowError, aboveError, error);
    expect(Math.abs(below + difference - above)).toBeLessThan(4.5 * stdError);
    expect(stdError).toBeLessThan(0.005 * above);
  });
});
