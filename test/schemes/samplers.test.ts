import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normalCdf, normalQuantile } from '../../src/base/math/normal.js';
import { capabilities } from '../../src/engines/choose.js';
import { mirrored, type Noise, pseudoRandom } from '../../src/models/noise/noise.js';
import { poisson as poissonAt } from '../../src/models/noise/poisson.js';
import { Samplers } from '../../src/models/noise/samplers.js';
import { add, exp, multiply, multiplyAdd } from '../../src/program/arithmetic.js';
import { load, type Value } from '../../src/program/graph.js';
import {
  columns,
  expectLaw,
  gammaCdf,
  largestGap,
  noncentralChiSquareCdf,
  poissonCdf,
} from './support.js';

const SAMPLES = 2 ** 17;
const noise = pseudoRandom(1);

function gamma(shape: Value, source: Noise = noise): Value {
  return new Samplers(source, 0).gamma(shape, source.increment(0, 0));
}

function monotoneGamma(shape: Value): Value {
  return new Samplers(noise, 0).monotoneGamma(shape, noise.increment(0, 0));
}

function poisson(mean: Value, source: Noise = noise): Value {
  return poissonAt(mean, source.increment(0, 0));
}

/** From 1e-4 to 1e9, mixed within every vector. */
const anySize = (): Value => exp(multiplyAdd(noise.uniform(0, 0), 30, -9.2));

describe('laws', () => {
  test.each([1e-5, 0.004, 0.04, 0.5, 1, 2.5, 30, 4000, 1e9, 1e18])('gamma of shape %d', (shape) => {
    const [sample] = columns(() => [gamma(shape)], SAMPLES);
    expectLaw(sample, (x) => gammaCdf(shape, x));
  });

  test.each([0.002, 0.7, 5, 40, 63.99, 64, 3000, 4e6, 1e15])('Poisson of mean %d', (mean) => {
    const [sample] = columns(() => [poisson(mean)], SAMPLES);
    expect(sample.every(Number.isInteger)).toBe(true);
    expectLaw(sample, (count) => poissonCdf(mean, Math.floor(count)));
  });

  test.each([
    [0, 3],
    [0.08, 0],
    [0.08, 0.5],
    [0.72, 900],
    [1, 4],
    [12, 30],
  ])('chi-square of %d degrees and noncentrality %d', (degrees, noncentrality) => {
    const [sample] = columns(
      () => [
        new Samplers(noise, 0).noncentralChiSquare(degrees, noncentrality, noise.increment(0, 0)),
      ],
      SAMPLES,
    );
    expectLaw(sample, (x) => noncentralChiSquareCdf(degrees, noncentrality, x));
  });

  test.each([3, 63, 64, 500])('a Poisson count of mean %d steps up where it should', (mean) => {
    const edges = Array.from({ length: 2 * mean + 10 }, (_, count) => ({
      count,
      z: normalQuantile(poissonCdf(mean, count)),
    })).filter(({ z }) => Math.abs(z) < 4);
    const input = [edges.map(({ z }) => z)];
    const around = (): Value[] => [-1e-5, 1e-5].map((gap) => poissonAt(mean, add(load(0), gap)));
    const [below, above] = columns(around, edges.length, { input });
    expect([...below]).toEqual(edges.map(({ count }) => count));
    expect([...above]).toEqual(edges.map(({ count }) => count + 1));
  });

  test.each([1e-6, 0.001, 0.04, 0.5, 1, 7.3, 31.9])(
    'the gamma quantile of shape %d inverts the law',
    (shape) => {
      const normals = Array.from({ length: 49 }, (_, i) => i / 4 - 6);
      const trace = (): Value[] => [new Samplers(noise, 0).monotoneGamma(shape, load(0))];
      const [values] = columns(trace, normals.length, { input: [normals] });
      const misses = normals.flatMap((z, i) =>
        values[i] > 1e-290 ? Math.abs(gammaCdf(shape, values[i]) - normalCdf(z)) : [],
      );
      expect(misses.length).toBeGreaterThan(8);
      expect(Math.max(...misses)).toBeLessThan(1e-10);
    },
  );

  test('an antithetic twin has the same law', () => {
    const twin = mirrored(noise);
    const [gammas, counts] = columns(() => [gamma(0.3, twin), poisson(20, twin)], SAMPLES);
    expectLaw(gammas, (x) => gammaCdf(0.3, x));
    expectLaw(counts, (count) => poissonCdf(20, count));
  });

  test('a bumped parameter moves nearly every draw only a little', () => {
    for (const sampler of [gamma, poisson]) {
      const [base, bumped] = columns(() => [sampler(50), sampler(50.05)], SAMPLES);
      const far = base.filter((x, i) => Math.abs(bumped[i] - x) > 1);
      expect(far.length / SAMPLES).toBeLessThan(0.01);
    }
  });
});

describe.each([
  ['gamma', gamma],
  ['monotone gamma', monotoneGamma],
  ['Poisson', poisson],
])('%s', (_, sampler) => {
  const trace = (): Value[] => [sampler(anySize())];

  test('agrees with the reference engine, and in every bit where multiply-add is fused', () => {
    const first = 2 ** 33 + 100;
    const [expected] = columns(trace, 5000, { first, engine: 'reference' });
    const [fastest] = columns(trace, 5000, { first });
    for (const isa of capabilities().isas) {
      const [sample] = columns(trace, 5000, { first, isa });
      expect(largestGap(expected, sample)).toBeLessThan(1e-9);
      if (isa !== 'baseline') expect(sample).toEqual(fastest);
    }
  });

  test("a draw does not depend on its neighbours' parameters", () => {
    const draws = (other: number): number[] => {
      const input = [Array.from({ length: 2048 }, (_, i) => (i % 3 === 0 ? 17 : other))];
      const [sample] = columns(() => [sampler(load(0))], 2048, { input });
      return [...sample].filter((_, i) => i % 3 === 0);
    };
    const expected = draws(17);
    for (const other of [0, 0.5, 1e12, Number.NaN]) expect(draws(other)).toEqual(expected);
  });

  test.each(['native', 'reference'] as const)(
    'ends on any parameter, on the %s engine',
    (engine) => {
      const input = [[0, Number.NaN, Number.POSITIVE_INFINITY, -1e300]];
      const [[zero, ...broken]] = columns(() => [sampler(load(0))], 4, { input, engine });
      expect(zero).toBe(0);
      expect(broken.slice(0, 2).some(Number.isFinite)).toBe(false);

      const property = fc.property(fc.double({ min: 0, max: 1e300, noNaN: true }), (parameter) => {
        const [sample] = columns(() => [sampler(multiply(load(0), parameter))], 64, {
          input: [new Array(64).fill(1)],
          engine,
        });
        const reach = 8 * Math.sqrt(parameter) + 1e-15 * parameter + 25;
        return sample.every((x) => x >= 0 && Math.abs(x - parameter) < reach);
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
    },
  );
});
