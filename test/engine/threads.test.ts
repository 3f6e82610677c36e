import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitBatch } from '../../src/engines/engine.js';
import { mergeMoments, readMoments } from '../../src/engines/moments.js';
import { capabilities, price, priceSync } from '../../src/index.js';
import { add, exp } from '../../src/program/arithmetic.js';
import { compile } from '../../src/program/compile.js';
import { Node } from '../../src/program/graph.js';
import { call, heston } from '../support.js';
import { batchOf, engines, firstDifference, native } from './support.js';

const program = compile(() => {
  const [x, y] = [0, 1].map((tag) => new Node('normal', [], { tag }));
  return { groups: [[add(x, 1e9), exp(add(x, y))], [y]], tables: [[add(x, 1e9), exp(add(x, y))]] };
});

const batches = fc
  .record({
    count: fc.oneof(fc.integer({ min: 1, max: 600 }), fc.integer({ min: 1, max: 50_000 })),
    first: fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 2 ** 41 })),
    replicates: fc.integer({ min: 1, max: 3 }),
  })
  .map(({ count, ...rest }) => batchOf(count, rest));
const settings = { seed: 1, numRuns: 60 };

test('any batch has the same bits at 1, 2 and 7 threads, sync or async, in chunks of any size', () =>
  fc.assert(
    fc.asyncProperty(batches, fc.constantFrom(0, 10, 100, 1e6), async (batch, cost) => {
      const expected = native().runSync(program, batch);
      for (const threads of [1, 2, 7]) {
        const engine = native(undefined, threads);
        const rechunked = { ...program, cost };
        for (const actual of [
          engine.runSync(rechunked, batch),
          await engine.run(rechunked, batch),
        ]) {
          expect(actual.moments).toEqual(expected.moments);
          expect(firstDifference(actual.tables[0], expected.tables[0])).toBeUndefined();
        }
      }
    }),
    settings,
  ));

test('the halves of a batch merge into the bits of the whole', () =>
  fc.assert(
    fc.property(batches, (batch) => {
      const halves = splitBatch(batch);
      fc.pre(halves !== undefined);
      const [whole, left, right] = [batch, ...halves].map(
        (part) => native().runSync(program, part).moments,
      );
      expect(mergeMoments(program.groups, left, right)).toEqual(whole);
    }),
    settings,
  ));

test.each(engines)('moments on %s are those of the samples, whatever their offset', (_, engine) => {
  const { moments, tables } = engine.runSync(program, batchOf(5001, { first: 77 }));
  const [[group]] = readMoments(program.groups, moments);
  const x = tables[0].filter((_, i) => i % 2 === 0).map((value) => value - 1e9);
  const y = tables[0].filter((_, i) => i % 2 === 1);
  const mean = (values: Float64Array): number => values.reduce((a, b) => a + b) / values.length;
  const covariance = (a: Float64Array, b: Float64Array): number =>
    mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);

  expect(group.count).toBe(5001);
  expect(group.mean(0) - 1e9).toBeCloseTo(mean(x), 6);
  expect(group.mean(1)).toBeCloseTo(mean(y), 12);
  expect(group.comoment(0, 0) / 5001).toBeCloseTo(covariance(x, x), 7);
  expect(group.comoment(0, 1) / 5001).toBeCloseTo(covariance(x, y), 7);
  expect(group.comoment(1, 1) / 5001).toBeCloseTo(covariance(y, y), 10);
});

test.each([
  { paths: 3, varianceReduction: 'none' },
  { paths: 70_001, varianceReduction: 'none' },
  { paths: 12_345 },
  { tolerance: 0.03 },
] as const)('a price with %o has the same bits however it is run', async (effort) => {
  const job = { model: heston, payoff: call, steps: 8, ...effort };
  const expected = { ...priceSync(job, { threads: 1 }), elapsedMs: expect.any(Number) };
  for (const isa of capabilities().isas.filter((name) => name !== 'baseline')) {
    for (const threads of [1, 2, 7]) {
      expect(priceSync(job, { isa, threads })).toEqual(expected);
      expect(await price(job, { isa, threads })).toEqual(expected);
      expect(await price(job, { isa, threads, onProgress() {} })).toEqual(expected);
    }
  }
});
