import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { capabilities, price, priceSync } from '../../src/index.js';
import { blackScholes, call, expectParity, heston } from '../support.js';
import { payoffs } from './payoffs.js';

const bits = ({ value, stdError, paths }) => ({ value, stdError, paths });
const fused = capabilities().isas.filter((isa) => isa !== 'baseline');

const processes = [
  [blackScholes, 'exact'],
  [blackScholes, 'euler'],
  [blackScholes, 'milstein'],
  [heston, 'qe'],
  [heston, { kind: 'qe', martingale: false }],
  [heston, 'log-euler'],
  [heston, { kind: 'log-euler', negative: 'reflection' }],
];

describe.each(processes)('$kind by %j', (model, scheme) => {
  test.each(Object.keys(payoffs))('the engines agree on a %s', async (name) => {
    const job = { model, scheme, payoff: payoffs[name], steps: 5 };
    await expectParity({ ...job, paths: 700, varianceReduction: { antithetic: true } });
    await expectParity({ ...job, paths: 2048 });
  });
});

test('any path count gives the same bits however it is run', async () => {
  const jobs = fc.record({
    model: fc.constantFrom(blackScholes, heston),
    payoff: fc.constantFrom(...Object.values(payoffs)),
    steps: fc.integer({ min: 1, max: 6 }),
    paths: fc.oneof(
      fc.integer({ min: 1, max: 600 }),
      fc.noBias(fc.integer({ min: 1, max: 150_000 })),
    ),
    seed: fc.maxSafeNat(),
    varianceReduction: fc.constantFrom('auto', 'none', {
      antithetic: true,
      controls: ['underlying'],
    }),
  });
  const property = fc.asyncProperty(jobs, async (job) => {
    const expected = priceSync(job, { threads: 1 });
    const runs = [
      { threads: 2 },
      { threads: 7, onProgress() {} },
      ...fused.map((isa) => ({ isa })),
    ];
    for (const run of runs) expect(bits(await price(job, run))).toEqual(bits(expected));
    expect(bits(priceSync(job, { threads: 7 }))).toEqual(bits(expected));
    const { value } = priceSync(job, { isa: 'baseline' });
    expect(Math.abs(value - expected.value)).toBeLessThanOrEqual(1e-9 * Math.abs(value));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a tolerance run stops at the same place at any thread count', async () => {
  const job = { model: blackScholes, payoff: call, tolerance: 0.02, varianceReduction: 'none' };
  expect(bits(await price(job, { threads: 7 }))).toEqual(bits(priceSync(job, { threads: 1 })));
});

test('seeds that differ in any bit give other paths, and 0 is the default', () => {
  const at = (seed) => priceSync({ model: blackScholes, payoff: call, paths: 100, seed }).value;
  const seeds = [0, 1, 2 ** 31, 2 ** 32, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER];
  expect(new Set(seeds.map(at)).size).toBe(seeds.length);
  expect(at(undefined)).toBe(at(0));
});

test.each(Object.keys(payoffs))('what was chosen for a %s can be passed back in', async (name) => {
  for (const model of [blackScholes, heston]) {
    const job = { model, payoff: payoffs[name], paths: 2 ** 15, steps: 4 };
    const first = await price(job);
    const { scheme, varianceReduction } = JSON.parse(JSON.stringify(first));
    expect(bits(await price({ ...job, scheme, varianceReduction }))).toEqual(bits(first));
  }
});
