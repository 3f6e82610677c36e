import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseEngine } from '../../src/engines/choose.js';
import { brownianBridge } from '../../src/models/noise/brownian-bridge.js';
import { directionNumbers, SOBOL_DIMENSIONS } from '../../src/models/noise/directions.js';
import { JOE_KUO } from '../../src/models/noise/joe-kuo.js';
import { sobolUniform } from '../../src/models/noise/quasi-random.js';
import { compile } from '../../src/program/compile.js';

function points(dimensions: number[], count: number) {
  const program = compile(() => ({
    tables: dimensions.map((dimension) => [sobolUniform(dimension)]),
  }));
  return chooseEngine({}).engine.runSync(program, {
    seed: 3,
    stream: 0,
    replicates: 1,
    first: 0,
    count,
  }).tables;
}

test('the direction numbers follow the recurrence from the published start', () => {
  const initial = (dimension: number) =>
    directionNumbers(dimension)
      .slice(0, 6)
      .map((word, k) =>
        Number.parseInt([...word.toString(2).padStart(k + 1, '0')].reverse().join(''), 2),
      );
  expect(initial(1)).toEqual([1, 3, 5, 15, 17, 51]);
  expect(initial(2)).toEqual([1, 3, 3, 9, 29, 23]);
});

test('every dimension puts one point in each stratum, strictly inside (0, 1)', () => {
  const count = 1024;
  for (const column of points([...Array(SOBOL_DIMENSIONS).keys()], count)) {
    expect(new Set(column.map((u) => Math.floor(u * count))).size).toBe(count);
    expect(column.every((u) => u > 0 && u < 1)).toBe(true);
  }
});

test('scrambling keeps the first two dimensions a net', () => {
  const [x, y] = points([0, 1], 1024);
  for (let across = 1; across <= 1024; across *= 2) {
    const boxes = x.map(
      (u, i) => Math.floor(u * across) * 1024 + Math.floor((y[i] * 1024) / across),
    );
    expect(new Set(boxes).size).toBe(1024);
  }
});

test('on any grid the bridge is a rotation of its draws', () => {
  const lengths = fc.array(fc.double({ min: 1e-4, max: 3, noNaN: true }), {
    minLength: 1,
    maxLength: 12,
  });
  const property = fc.property(lengths, (steps) => {
    const times = [0];
    for (const length of steps) times.push(times.at(-1) + length);
    const columns = steps.map((_, unit) => {
      const increment = brownianBridge(times, (rank) => Number(rank === unit));
      return steps.map((_, step) => increment(step, 0) as number);
    });
    for (const [i, a] of columns.entries()) {
      for (const [j, b] of columns.entries()) {
        expect(a.reduce((sum, entry, k) => sum + entry * b[k], 0)).toBeCloseTo(Number(i === j), 9);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("the table is Joe and Kuo's, for every dimension in use", () => {
  const numbers = (line: string) => line.trim().split(/\s+/);
  const published = readFileSync('node_modules/sobol/dims21201.txt', 'latin1').split('\n');
  expect(JOE_KUO.split(';').slice(0, -1).map(numbers)).toEqual(
    published.slice(1, SOBOL_DIMENSIONS).map((line) => numbers(line).slice(1)),
  );
});
