// A program that was kept must give the bits of one that is compiled afresh.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { priceSync } from '../../src/index.js';
import { jobSchema } from '../../src/jobs/job.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { planOf } from '../../src/jobs/pricing/plan.js';
import { reusableTarget } from '../../src/jobs/pricing/reuse.js';
import { heston } from '../support.js';
import { payoffs } from './payoffs.js';

const traces = vi.hoisted(() => ({ count: 0, afresh: false }));
vi.mock('../../src/program/cache.js', async (original) => {
  const { compileOnce } = await original<typeof import('../../src/program/cache.js')>();
  return {
    compileOnce(reuse, trace) {
      const unique = reuse && traces.afresh ? { ...reuse, key: `${traces.count}` } : reuse;
      return compileOnce(unique, () => {
        traces.count++;
        return trace();
      });
    },
  };
});

const jumps = { intensity: 0.05, mean: -0.1, volatility: 0.2 };
const surface = {
  times: [0.5, 1],
  spots: [80, 100, 120],
  volatilities: [
    [0.3, 0.2, 0.18],
    [0.28, 0.22, 0.2],
  ],
};
const correlation = [
  [1, 0.4],
  [0.4, 1],
];
const MODELS = {
  'black-scholes': ({ volatility, ...market }) => ({ ...market, volatility }),
  merton: (market) => ({ ...market, jumps }),
  heston: ({ volatility: _, ...market }) => ({ ...heston, ...market, xi: 1, rho: 0.9, kappa: 0.1 }),
  bates: ({ volatility: _, ...market }) => ({ ...heston, ...market, jumps }),
  'local-volatility': ({ volatility: _, ...market }) => ({ ...market, surface }),
  'multi-black-scholes': ({ rate, ...asset }) => ({
    rate,
    assets: [asset, { spot: 90, volatility: 0.3 }],
    correlation,
  }),
  'multi-asset': ({ volatility, ...market }) => ({
    rate: market.rate,
    correlation,
    assets: [
      {
        name: 'A',
        model: { kind: 'black-scholes', ...market, volatility },
        quanto: { volatility, correlation: 0.3 },
      },
      { name: 'B', model: { ...heston, ...market } },
    ],
  }),
  sde: ({ spot, rate }) => ({
    rate,
    state: { S: { initial: spot, drift: '0.02 * S', diffusion: '0.2 * S' } },
  }),
};

const between = (low: number, high: number) =>
  fc.nat(1000).map((n) => low + ((high - low) * n) / 1000);
const market = fc.record({
  spot: between(70, 130),
  rate: between(0.01, 0.08),
  dividend: between(0.01, 0.04).map((level) => ({ times: [0.5, 2], values: [level, 0.02] })),
  volatility: between(0.15, 0.4),
});
const reduction = fc.constantFrom(
  'auto',
  'auto',
  'none',
  { antithetic: true, controls: ['underlying'] },
  { controls: ['european'] },
);

function outcome(job) {
  try {
    return { ...priceSync(job, { threads: 1 }), elapsedMs: 0 };
  } catch (error) {
    return error.message;
  }
}

test.each(Object.entries(MODELS))(
  'no price under %s depends on what ran before',
  (kind, modelOf) => {
    const terms = fc.constantFrom(...Object.values(payoffs), { ...payoffs.european, maturity: 10 });
    let priced = 0;
    fc.assert(
      fc.property(market, market, terms, reduction, (before, now, payoff, varianceReduction) => {
        const [first, second] = [before, now].map((numbers) => ({
          model: { ...modelOf(numbers), kind },
          payoff,
          varianceReduction,
          paths: 2048,
          steps: 4,
        }));
        traces.afresh = false;
        outcome(first);
        const kept = outcome(second);
        traces.afresh = true;
        expect(outcome(second)).toEqual(kept);
        priced += Number(typeof kept === 'object');
      }),
      { seed: 15, numRuns: 25 },
    );
    expect(priced).toBeGreaterThan(8);
  },
);

test('a new spot, rate and volatility trace nothing', () => {
  traces.afresh = false;
  const job = (spot: number) => ({
    model: { kind: 'black-scholes', spot, rate: spot / 2000, volatility: spot / 500 },
    payoff: payoffs.asian,
    paths: 4096,
  });
  const first = priceSync(job(99));
  const count = traces.count;
  expect(priceSync(job(103)).value).toBeGreaterThan(first.value + 1);
  expect(traces.count).toBe(count);
});

test('a number that is no input, or is zero, is part of the key', () => {
  const keyOf = (changes) => {
    const job = parse(jobSchema, {
      model: { ...heston, ...changes },
      payoff: payoffs.european,
      steps: 4,
    });
    return reusableTarget(planOf(bookOf(job), {})).reuse.key;
  };
  expect(keyOf({ spot: 90, rate: 0.01 })).toBe(keyOf({}));
  for (const changes of [{ xi: 0.5 }, { rate: 0 }, { dividend: 0.01 }])
    expect(keyOf(changes)).not.toBe(keyOf({}));
});
