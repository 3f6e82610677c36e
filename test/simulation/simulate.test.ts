import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  capabilities,
  moments,
  type Progress,
  price,
  simulate,
  simulateChunks,
} from '../../src/index.js';
import { column, plain, sampleMean } from '../models/support.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';

const job = { model: heston, maturity: 1, steps: 18, paths: 700, seed: 3 };

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

const sameBits = (a: Float64Array, b: Float64Array) =>
  Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

describe('times', () => {
  test.each([
    [{ steps: 4 }, [0, 0.5, 1, 1.5, 2], 4],
    [{ steps: 8, at: 2 }, [0, 1, 2], 8],
    [{ steps: 2, at: [0.3] }, [0, 0.3], 3],
    [{ at: [2, 0.1, 0, 0.1] }, [0, 0.1, 2], 2],
    [{ at: [] }, [0], 1],
    [{ maturity: 0, steps: 5, at: 3 }, [0], 0],
    [{ maturity: 0 }, [0], 0],
  ])('%j keeps %j', async (grid, times, steps) => {
    const paths = await simulate({ model: blackScholes, maturity: 2, paths: 3, ...grid });
    expect([...paths.times]).toEqual(times);
    expect(paths).toMatchObject({ paths: 3, steps, scheme: 'exact', warnings: [] });
    expect(paths.values.S.length).toBe(3 * times.length);
    expect([...column(paths, 'S', 0)]).toEqual([100, 100, 100]);
  });

  test('there are a hundred steps by default', async () => {
    expect((await simulate({ model: blackScholes, maturity: 2, paths: 1 })).times.length).toBe(101);
  });

  test('keeping fewer leaves the paths as they were', async () => {
    const [all, some] = [await simulate(job), await simulate({ ...job, at: [0.5] })];
    expect(column(some, 'v', 1)).toEqual(column(all, 'v', 9));
  });
});

describe('paths', () => {
  test('each state has its moments', async () => {
    const paths = await simulate({ model: heston, maturity: 1, at: [0.2, 1], paths: 1e5 });
    for (const [name, { mean, variance }] of Object.entries(moments(heston, 1))) {
      const sample = column(paths, name);
      expectEstimate(sampleMean(sample), mean, mean / 150);
      expectEstimate(sampleMean(sample.map((x) => (x - mean) ** 2)), variance, variance / 50);
    }
  });

  test('they are those that price uses', async () => {
    const { maturity: _, ...settings } = job;
    const { value } = await price({ ...settings, payoff: { ...call, strike: 0 }, ...plain });
    expect(sampleMean(column(await simulate(job), 'S')).value * Math.exp(-0.05)).toBeCloseTo(
      value,
      10,
    );
  });

  test('they depend on the seed, and not on the threads, the engine or the instruction set', async () => {
    const { values } = await simulate(job, { threads: 1 });
    expect(sameBits((await simulate(job, { threads: 3 })).values.S, values.S)).toBe(true);
    expect(sameBits((await simulate({ ...job, seed: 4 })).values.S, values.S)).toBe(false);
    for (const run of [
      { engine: 'reference' } as const,
      ...capabilities().isas.map((isa) => ({ isa })),
    ]) {
      const other = (await simulate(job, run)).values;
      expect(Math.max(...other.S.map((spot, i) => Math.abs(spot / values.S[i] - 1)))).toBeLessThan(
        1e-9,
      );
      expect(Math.max(...other.v.map((v, i) => Math.abs(v - values.v[i])))).toBeLessThan(1e-10);
    }
  });

  test('one that overflows says where', async () => {
    const model = { kind: 'ornstein-uhlenbeck', x0: 1, kappa: 1e120, theta: 0, sigma: 1 } as const;
    const error = await failure(() =>
      simulate({ model, maturity: 8, steps: 8, paths: 9, scheme: 'euler' }),
    );
    expect(error.code).toBe('NUMERICAL');
    expect(error.message).toMatch(/^X is -Infinity on path 0 by time 3/);
  });
});

describe('chunks', () => {
  test('of any size hold the very bits of the whole', async () => {
    const sizes = fc.record({
      paths: fc.integer({ min: 1, max: 900 }),
      chunkPaths: fc.integer({ min: 30, max: 600 }),
      steps: fc.integer({ min: 1, max: 20 }),
    });
    const property = fc.asyncProperty(sizes, async ({ chunkPaths, ...size }) => {
      const whole = await simulate({ ...job, ...size });
      let first = 0;
      for await (const chunk of simulateChunks({ ...job, ...size, chunkPaths })) {
        expect(chunk).toMatchObject({
          firstPath: first,
          paths: Math.min(chunkPaths, size.paths - first),
        });
        const [from, to] = [first, first + chunk.paths].map((path) => path * whole.times.length);
        for (const name of ['S', 'v']) {
          expect(sameBits(chunk.values[name], whole.values[name].slice(from, to))).toBe(true);
        }
        first += chunk.paths;
      }
      expect(first).toBe(size.paths);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('start a job that could never be held', async () => {
    const chunks = simulateChunks({ ...job, paths: 1e12 });
    const { value } = await chunks.next();
    expect(value.values.S.byteLength).toBeLessThanOrEqual(2 ** 23);
    expect(column(value, 'S').slice(0, 700)).toEqual(column(await simulate(job), 'S'));
    await chunks.return();
  });
});

describe('running', () => {
  const large = { model: blackScholes, maturity: 1, steps: 100, paths: 50_000 };

  test('progress rises to the mean of the underlying, and changes no path', async () => {
    const reports: Progress[] = [];
    const watched = await simulate(large, { onProgress: (report) => reports.push(report) });
    expect(sameBits(watched.values.S, (await simulate(large)).values.S)).toBe(true);
    expect(reports.length).toBeGreaterThan(1);
    expect(reports[0].fraction).toBe(reports[0].paths / large.paths);
    const { value, stdError } = sampleMean(column(watched, 'S'));
    expect(reports.at(-1)).toEqual({
      paths: large.paths,
      fraction: 1,
      value: expect.closeTo(value, 9),
      stdError: expect.closeTo(stdError, 9),
    });
  });

  test('progress spans the chunks', async () => {
    const fractions: number[] = [];
    const onProgress = ({ fraction }: Progress) => fractions.push(fraction);
    await collect(simulateChunks({ ...job, chunkPaths: 280 }, { onProgress }));
    expect(fractions).toEqual([0.4, 0.8, 1]);
  });

  test('an abort rejects with its reason, before, during and between', async () => {
    const reason = new Error('enough');
    await expect(simulate(job, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);

    const during = new AbortController();
    const onProgress = () => during.abort(reason);
    await expect(simulate(large, { signal: during.signal, onProgress })).rejects.toBe(reason);

    const between = new AbortController();
    const chunks = simulateChunks({ ...job, chunkPaths: 100 }, { signal: between.signal });
    await chunks.next();
    between.abort(reason);
    await expect(chunks.next()).rejects.toBe(reason);
  });

  test('a job too large for memory is pointed to simulateChunks', async () => {
    const error = await failure(() => simulate({ ...job, paths: 1e10 }));
    expect(error).toMatchObject({ code: 'LIMIT', path: 'paths' });
    expect(error.message).toMatch(/needs 3040 GB.* use simulateChunks/);
  });

  test.each([
    [{ paths: 1e10, chunkPaths: 1e10 }, {}, 'LIMIT', 'chunkPaths'],
    [{ paths: 1e10 }, { maxCoreSeconds: 10 }, 'LIMIT', 'run.maxCoreSeconds'],
    [{ chunkPaths: 0 }, {}, 'INVALID_INPUT', 'chunkPaths'],
    [{ at: [0.5, 1.5] }, {}, 'INVALID_INPUT', 'at[1]'],
    [{ scheme: 'exact' }, {}, 'UNSUPPORTED', 'scheme'],
  ])('%j with %j is refused', async (fields, run, code, path) => {
    const error = await failure(() => collect(simulateChunks({ ...job, ...fields }, run)));
    expect(error).toMatchObject({ code, path });
  });
});
