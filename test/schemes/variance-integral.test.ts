import { describe, expect, test } from 'vitest';
import { normalDensity } from '../../src/base/math/normal.js';
import { capabilities } from '../../src/engines/choose.js';
import { pseudoRandom } from '../../src/models/noise/noise.js';
import { Samplers } from '../../src/models/noise/samplers.js';
import { byInversion, bySeries } from '../../src/models/schemes/variance-integral.js';
import { load, type Value } from '../../src/program/graph.js';
import { columns, largestGap, meanOf } from './support.js';

/** w₀, b and α: from a law with nearly all its weight near 0 to a nearly normal one. */
const LAWS = [
  [2.5, 0.008, 0.04],
  [0.02, 0, 0.04],
  [0, 0.001, 0],
  [0, 1e-7, 1e-6],
  [0.5, 1, 0.5],
  [3.1, 0.1, 0.63],
  [0.01, 60, 58],
  [0.1, 200, 30],
  [40, 0.01, 0.2],
  [1500, 0.001, 3],
  [0.75, 3e4, 5e4],
  [0.75, 3e7, 5e7],
];

function logTransform([root, ends, shape]: number[], p: number): number {
  const ofEnds = (w: number): number => (w === 0 ? 1 : w / Math.tanh(w));
  const ofShape = (w: number): number =>
    w === 0 ? 0 : Math.log((-2 * w) / Math.expm1(-2 * w)) - w;
  const w = Math.sqrt(root * root + p);
  return ends * (ofEnds(root) - ofEnds(w)) + shape * (ofShape(w) - ofShape(root));
}

/** Arguments at which the transform is about 0.7, 0.1 and 0.01, which probe the whole law. */
function probes(law: number[]): number[] {
  return [-0.35, -2.3, -4.6].map((level) => {
    let p = 1e-9;
    while (logTransform(law, p) > level) p *= 1.1;
    return p;
  });
}

const SPACING = 1 / 16;
const NORMALS = Array.from({ length: 193 }, (_, i) => (i - 96) * SPACING);

function quantiles([root, ends, shape]: number[]): () => Value[] {
  const noise = { ...pseudoRandom(1), normal: () => load(0) };
  return () => [byInversion({ root, ends, shape, unit: 1 }, new Samplers(noise, 0))];
}

describe.each(LAWS)('w₀ = %d, b = %d, α = %d', (...law) => {
  const input = [NORMALS];

  test('the inverted quantiles rise, and give the transform back', () => {
    const [values] = columns(quantiles(law), NORMALS.length, { input });
    expect(values.subarray(16, -16).every((x, i) => x > values[i + 15])).toBe(true);
    for (const p of probes(law)) {
      const weighted = values.map((x, i) => Math.exp(-p * x) * normalDensity(NORMALS[i]) * SPACING);
      const integral = weighted.reduce((sum, term) => sum + term);
      expect(Math.abs(integral - Math.exp(logTransform(law, p)))).toBeLessThan(2e-7);
    }
  });

  test('the engines agree on the quantiles', () => {
    const central = { input: [NORMALS.filter((z, i) => Math.abs(z) <= 3 && i % 4 === 0)] };
    const run = (options: object): Float64Array =>
      columns(quantiles(law), 25, { ...central, ...options })[0];
    const expected = run({ engine: 'reference' });
    for (const isa of capabilities().isas) {
      expect(largestGap(expected, run({ isa }))).toBeLessThan(1e-9);
      if (isa !== 'baseline') expect(run({ isa })).toEqual(run({}));
    }
  });
});

test.each([LAWS[0], LAWS[4], LAWS[5], LAWS[6], LAWS[8], LAWS[11]])(
  'the series has that transform at w₀ = %d, b = %d, α = %d',
  (...law) => {
    const [root, ends, shape] = law;
    // ξh = 10, as in one step of the first of Andersen's cases, whose law leads the list.
    const unit = 50;
    const samplers = new Samplers(pseudoRandom(1), 0);
    const [sample] = columns(() => [bySeries({ root, ends, shape, unit }, samplers)], 2 ** 16);
    for (const p of probes(law)) {
      const { mean, stdError } = meanOf(sample.map((x) => Math.exp((-p * x) / unit)));
      expect(stdError).toBeLessThan(2e-3);
      expect(Math.abs(mean - Math.exp(logTransform(law, p)))).toBeLessThan(4.5 * stdError + 1e-8);
    }
  },
);
