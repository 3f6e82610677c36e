// The truth for exp, log, sin and cos is V8's, which is within an ulp. That for the normal law is a
// series and a continued fraction, which share nothing with the fitted polynomials.
import { describe, expect, test } from 'vitest';
import { load, Node } from '../../src/program/graph.js';
import { SCALAR } from '../../src/program/lanewise.js';
import { engines, firstDifference, spread, tabulating } from './support.js';

const POINTS = 10_000;
const { EPSILON, MAX_VALUE, MIN_VALUE } = Number;

const ulps = (count: number) => (x: number) =>
  count * Math.max(2 ** (Math.floor(Math.log2(Math.abs(x))) - 52), MIN_VALUE);
const powers = (low: number, high: number) => spread(low, high, POINTS).map((power) => 2 ** power);
const bothSigns = (points: number[]) => points.flatMap((x) => [x, -x]);

/** The square is split, so that its rounding does not grow in the exponential. */
function density(z: number): number {
  const head = Math.fround(z);
  const square = Math.exp((-head * head) / 2) * Math.exp((-(z - head) * (z + head)) / 2);
  return square / Math.sqrt(2 * Math.PI);
}

function trueCdf(z: number): number {
  if (z > 0) return 1 - trueCdf(-z);
  let sum = 0;
  if (z > -1) {
    for (let n = 41; n >= 3; n -= 2) sum = ((1 + sum) * z * z) / n;
    return 0.5 + density(z) * z * (1 + sum);
  }
  for (let n = 500; n >= 1; n--) sum = n / (sum - z);
  return density(z) / (sum - z);
}

describe.each(engines)('on %s', (_, engine) => {
  type Name = 'exp' | 'log' | 'sin' | 'cos' | 'normalCdf' | 'normalQuantile';

  function apply(name: Name, points: number[]): number[] {
    const { program, batch } = tabulating(() => [new Node(name, [load(0)])], [points]);
    return Array.from(engine.runSync(program, batch).tables[0]);
  }

  function expectAccurate(
    name: Name,
    points: number[],
    truth: (x: number) => number,
    allowed: (value: number, x: number) => number,
  ): void {
    const limit = (value: number, i: number): number => allowed(value, points[i]);
    expect(firstDifference(apply(name, points), points.map(truth), limit)).toBeUndefined();
  }

  test('exp is within 2 ulps from underflow to overflow', () => {
    const edges = [709.782712893384, 709.7827128933841, -745.1332191019411, -745.1332191019412];
    const points = [...spread(-750, 712, POINTS), ...bothSigns(powers(-60, 1)), ...edges];
    expectAccurate('exp', points, Math.exp, ulps(2));
    expect(
      apply('exp', [0, -0, 710, MAX_VALUE, Infinity, -746, -MAX_VALUE, -Infinity, NaN]),
    ).toEqual([1, 1, Infinity, Infinity, Infinity, 0, 0, 0, NaN]);
  });

  test('log is within 3 ulps, subnormal numbers and those near 1 included', () => {
    const nearOne = bothSigns(powers(-53, -1)).map((x) => 1 + x);
    const edges = [MIN_VALUE, 2 ** -1022, 2 ** 1022, MAX_VALUE, Math.SQRT2, Math.SQRT1_2];
    expectAccurate('log', [...powers(-1074, 1024), ...nearOne, ...edges], Math.log, ulps(3));
    expect(apply('log', [1, 0, -0, Infinity, -MIN_VALUE, -1, -Infinity, NaN])).toEqual([
      0,
      -Infinity,
      -Infinity,
      Infinity,
      NaN,
      NaN,
      NaN,
      NaN,
    ]);
  });

  test.each(['sin', 'cos'] as const)(
    '%s is within 4e-16 to 1e6, and an ulp of x beyond',
    (name) => {
      const quarters = Array.from({ length: 1000 }, (_, k) => (k * Math.PI) / 4);
      const near = [...spread(-7, 7, POINTS), ...spread(-1e6, 1e6, POINTS), ...quarters];
      expectAccurate(name, near, Math[name], () => 4e-16);
      expectAccurate(name, bothSigns(powers(-1000, -1)), Math[name], ulps(4));
      expectAccurate(name, bothSigns(powers(20, 39.8)), Math[name], (_, x) => ulps(1)(x));
      expect(apply(name, [0, 2e12, -MAX_VALUE, Infinity, NaN])).toEqual([
        Math[name](0),
        NaN,
        NaN,
        NaN,
        NaN,
      ]);
    },
  );

  test('normalCdf keeps its digits down to underflow, but for the rounding of z²', () => {
    const points = [...spread(-39, 9, POINTS), ...spread(-3, 3, POINTS)];
    const allowed = (value: number, z: number): number =>
      value * (2e-15 + (EPSILON * Math.min(z, 0) ** 2) / 4) + 2 * MIN_VALUE;
    expectAccurate('normalCdf', points, trueCdf, allowed);
    expect(apply('normalCdf', [-Infinity, -MAX_VALUE, -40, 9, MAX_VALUE, Infinity, NaN])).toEqual([
      0,
      0,
      0,
      1,
      1,
      1,
      NaN,
    ]);
  });

  test('normalQuantile is within 2e-15 in both tails, and stops at 9.2', () => {
    const lower = [...powers(-66, -1), ...spread(0, 0.5, POINTS)];
    const upper = powers(-53, -1).map((u) => 1 - u);
    const points = [...lower, ...upper];
    const actual = apply('normalQuantile', points);
    const corrected = actual.map((z, i) => {
      const miss = z > 0 ? 1 - points[i] - trueCdf(-z) : trueCdf(z) - points[i];
      return z - miss / density(z);
    });
    const allowed = (z: number): number => 2e-15 * Math.max(1, Math.abs(z));
    expect(firstDifference(actual, corrected, allowed)).toBeUndefined();

    const [limit, ...rest] = apply('normalQuantile', [1, 0, MIN_VALUE, 0.5, NaN]);
    expect(limit).toBeCloseTo(9.2, 1);
    expect(rest).toEqual([-limit, -limit, 0, NaN]);
  });
});

describe.each(engines)('in floats on %s', (_, engine) => {
  const centre = spread(0, 1, POINTS);
  test.each([
    ['exp', [...spread(-110, 90, POINTS), -Infinity, Infinity, NaN], () => 2],
    ['log', [...powers(-149, 128), ...spread(0.5, 2, POINTS), 0, -1, Infinity, NaN], () => 3],
    ['normalCdf', spread(-13, 6, POINTS), (z: number) => 12 + z * z],
    ['normalQuantile', [...centre, ...powers(-60, -1)], () => 6],
  ] as const)('%s is within a few ulps', (name, given, count) => {
    const points = given.map(Math.fround);
    const { program, batch } = tabulating(() => [new Node(name, [load(0)])], [points]);
    const [values] = engine.runSync(program, { ...batch, precision: 'single' }).tables;
    const truth = points.map((x) => Math.fround(SCALAR[name](x)));
    const allowed = (value: number, i: number): number =>
      count(points[i]) * Math.max(2 ** 29 * ulps(1)(value), 2 ** -149);
    expect(firstDifference(values, truth, allowed)).toBeUndefined();
  });

  test('the quantile of 1 lies within the tail that rounds to it', () => {
    const { program, batch } = tabulating(() => [new Node('normalQuantile', [load(0)])], [[1]]);
    const [[value]] = engine.runSync(program, { ...batch, precision: 'single' }).tables;
    expect(value).toBeCloseTo(-SCALAR.normalQuantile(2 ** -26), 5);
  });
});
