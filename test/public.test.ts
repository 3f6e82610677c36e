// What a release promises to keep. A change here breaks users' programs, or moves their numbers.
import { expect, test } from 'vitest';
import * as chain from '../dist/chain/index.js';
import * as charts from '../dist/charts/index.js';
import * as main from '../dist/index.js';
import * as queue from '../dist/queue/index.js';
import { payoffs } from './pricing/payoffs.js';
import { blackScholes, call, heston } from './support.js';

test.each([
  [
    'pathwise',
    main,
    'PathwiseError americanBounds analytic analyticGreeks calibrate capabilities cashFlows compareSchemes convergence greeks impliedVolatility moments multilevel price priceBook priceSync scenarios simulate simulateChunks verify',
  ],
  ['pathwise/chain', chain, 'readChain'],
  ['pathwise/queue', queue, 'connect startWorker'],
  [
    'pathwise/charts',
    charts,
    'convergenceChart distributionChart intervalChart ladderChart levelsChart pathsChart smileChart sweepChart toSvg',
  ],
])('%s exports these names', (_, module, names) => {
  expect(Object.keys(module).sort()).toEqual(names.split(' '));
});

// Only a job that gives its paths, its steps and its methods is promised its value.
test.each([
  [
    { model: blackScholes, payoff: call, paths: 1000, steps: 1, varianceReduction: 'none' },
    10.19111754182,
  ],
  [
    {
      model: blackScholes,
      payoff: payoffs.lookback,
      paths: 1000,
      steps: 1,
      seed: 2 ** 40,
      varianceReduction: { antithetic: true },
    },
    17.28560071766,
  ],
  [
    {
      model: blackScholes,
      payoff: payoffs.asian,
      paths: 4096,
      steps: 1,
      seed: 7,
      varianceReduction: { sampling: 'sobol', controls: ['geometric-asian'] },
    },
    5.241057842025,
  ],
  [
    {
      model: heston,
      payoff: call,
      paths: 4096,
      steps: 16,
      seed: 7,
      varianceReduction: { sampling: 'sobol', controls: ['underlying'], conditional: true },
    },
    9.866908749988,
  ],
  [
    {
      model: blackScholes,
      payoff: { ...call, strike: 170 },
      paths: 4096,
      steps: 1,
      varianceReduction: { sampling: 'sobol', importance: true },
    },
    0.06828295318908,
  ],
  [
    {
      model: heston,
      payoff: payoffs.barrier,
      scheme: 'log-euler',
      paths: 1000,
      steps: 16,
      varianceReduction: 'none',
    },
    9.242180535525,
  ],
])('seeded job %# keeps its value', (job, value) => {
  for (const engine of ['native', 'reference']) {
    expect(main.priceSync(job, { engine }).value / value).toBeCloseTo(1, 9);
  }
});

test.each([
  { model: blackScholes, payoff: call },
  { model: blackScholes, payoff: payoffs.lookback },
  { model: heston, payoff: call },
])('what was chosen for job %# gives the same bits', (given) => {
  const job = { ...given, paths: 4096 };
  const { value, steps, scheme, varianceReduction } = main.priceSync(job);
  expect(main.priceSync({ ...job, steps, scheme, varianceReduction }).value).toBe(value);
});
