// Each example is run as it stands, and checked against a value that is found another way.
import { beforeAll, expect, test, vi } from 'vitest';
import { normalCdf } from '../../src/base/math/normal.js';
import { expectEstimate } from '../support.js';

vi.mock('pathwise', () => import('../../src/index.js'));

beforeAll(() => {
  vi.spyOn(console, 'log').mockImplementation(() => {});
});

function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

test('the autocallable agrees with a plain loop that has random numbers of its own', async () => {
  const { note } = await import('../../examples/autocallable.mjs');
  let seed = 1;
  const uniform = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const draw = () => {
    let [a, b, c] = [0, 0, 0];
    for (let year = 1; ; year++) {
      const [x, y, z] = [normal(), normal(), normal()];
      a += 0.03 - 0.01 - 0.2 ** 2 / 2 + 0.2 * x;
      b += 0.03 - 0.02 - 0.25 ** 2 / 2 + 0.25 * (0.6 * x + 0.8 * y);
      c += 0.03 - 0.3 ** 2 / 2 + 0.3 * (0.5 * x + 0.125 * y + Math.sqrt(0.734375) * z);
      const worst = Math.exp(Math.min(a, b, c));
      const notional = 100 * Math.exp(-0.03 * year);
      if (worst >= 1) return notional * (1 + 0.08 * year);
      if (year === 3) return notional * (worst < 0.6 ? worst : 1);
    }
  };
  const paths = 500_000;
  let [sum, squares] = [0, 0];
  for (let path = 0; path < paths; path++) {
    const paid = draw();
    sum += paid;
    squares += paid * paid;
  }
  const mean = sum / paths;
  const stdError = Math.hypot(note.stdError, Math.sqrt((squares / paths - mean ** 2) / paths));
  expectEstimate({ value: note.value, stdError }, mean, 0.05);
});

test('the cliquet agrees with a convolution of its twelve returns', async () => {
  const { cliquet } = await import('../../examples/cliquet.mjs');
  const [cells, width] = [200, 0.05 / 200];
  const below = (edge: number) => {
    if (edge < 0 || edge > cells) return Number(edge > 0);
    return normalCdf((Math.log(0.98 + edge * width) - 0.02 / 12) / Math.sqrt(0.04 / 12));
  };
  const month = range(cells + 1).map((i) => below(i + 0.5) - below(i - 0.5));
  let law = [1];
  for (const _ of range(12)) {
    const next = new Array(law.length + cells).fill(0);
    for (let i = 0; i < law.length; i++) {
      for (let j = 0; j <= cells; j++) next[i + j] += law[i] * month[j];
    }
    law = next;
  }
  const mean = law.reduce((sum, chance, i) => sum + chance * Math.max(i * width - 0.24, 0), 0);
  expectEstimate(cliquet, 100 * Math.exp(-0.04) * mean, 0.003);
});

test('the variance swap agrees with the mean variance, and the first term for daily returns', async () => {
  const { leg } = await import('../../examples/variance-swap.mjs');
  const mean = 0.05 + ((0.03 - 0.05) * (1 - Math.exp(-2))) / 2;
  const daily = ((0.03 - mean / 2) ** 2 + (0.7 * 0.4 * mean) / 2) / 252;
  expectEstimate(leg, Math.exp(-0.03) * (mean + daily), 6e-5, 2e-6);
});

test('the double barrier agrees with quadrature from week to week', async () => {
  const { option } = await import('../../examples/double-barrier.mjs');
  const cells = 400;
  const width = Math.log(130 / 80) / cells;
  const logs = range(cells).map((i) => Math.log(80) + (i + 0.5) * width);
  const [drift, variance] = [0.03 / 52, 0.04 / 52];
  const weights = (from: number) =>
    logs.map((to) => {
      const density = Math.exp(-((to - from - drift) ** 2) / (2 * variance));
      return (width * density) / Math.sqrt(2 * Math.PI * variance);
    });
  const kernel = logs.map(weights);
  let values = logs.map((x) => Math.max(Math.exp(x) - 100, 0));
  const mean = (row: number[]) => row.reduce((sum, weight, j) => sum + weight * values[j], 0);
  for (const _ of range(51)) values = kernel.map(mean);
  expectEstimate(option, Math.exp(-0.05) * mean(weights(Math.log(100))), 0.006);
});

test('the SABR smile agrees with finite differences', async () => {
  const { smile } = await import('../../examples/sabr.mjs');
  // From QuantLib 1.29's FdSabrVanillaEngine on a grid of 100 by 400 by 100. Halving the grid moves
  // them by 4e-5. Hagan's expansion is too coarse: it is 7e-4 high at the first strike.
  const solved = [0.226627, 0.212795, 0.202328, 0.194994, 0.190477];
  for (const [i, volatility] of solved.entries()) {
    expect(Math.abs(smile[i].volatility - volatility)).toBeLessThan(3e-4);
  }
});

test('the bond agrees with the closed form of Cox, Ingersoll and Ross', async () => {
  const { bond } = await import('../../examples/cir-bond.mjs');
  const [kappa, theta, sigma] = [0.5, 0.05, 0.15];
  const gamma = Math.sqrt(kappa ** 2 + 2 * sigma ** 2);
  const denominator = (gamma + kappa) * Math.expm1(5 * gamma) + 2 * gamma;
  const level = (2 * gamma * Math.exp(2.5 * (kappa + gamma))) / denominator;
  const slope = (2 * Math.expm1(5 * gamma)) / denominator;
  const truth = level ** ((2 * kappa * theta) / sigma ** 2) * Math.exp(-0.03 * slope);
  expectEstimate(bond, truth, 6e-5, 2e-5);
});
