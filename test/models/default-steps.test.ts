// The limit on default steps, and the surfaces that ask for many.
import { describe, expect, test } from 'vitest';
import { price, simulate } from '../../src/index.js';
import { call, expectEstimate, readData } from '../support.js';

const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('a model that asks for more steps than the default grid has', () => {
  const { job } = readData('faults').find(({ id }) => id === 'step-cap-0');

  test('warns in a price', async () => {
    const { warnings } = await price(job);
    expect(warnings).toContainEqual({
      code: 'steps',
      message: expect.stringMatching(/asks for 41\d{4} steps .* has 4096/),
    });
  });

  test('warns in a simulation, unless the steps are given', async () => {
    const simulation = { model: job.model, maturity: 1, paths: 1, at: 1 };
    expect(codes(await simulate(simulation))).toEqual(['steps']);
    expect(codes(await simulate({ ...simulation, steps: 4 }))).toEqual([]);
  });

  test('does not warn where the rule is met, by the default or by the dates', async () => {
    expect(codes(await simulate({ model: job.model, maturity: 0.002, paths: 1 }))).toEqual([]);
    const dated = { model: job.model, maturity: 0.01, paths: 1, at: 4200 };
    expect(codes(await simulate(dated))).toEqual([]);
  });
});

/** A call under a steady local volatility and no rates, by Dupire's forward equation. */
function dupireCall({ spots, volatilities: [row] }, spot, strike, maturity, cells = 8000) {
  const width = (8 * spot) / cells;
  const sigma = (s) => {
    const j = spots.findIndex((knot) => knot > s);
    if (j <= 0) return row.at(j);
    return row[j - 1] + ((row[j] - row[j - 1]) * (s - spots[j - 1])) / (spots[j] - spots[j - 1]);
  };
  const pull = Float64Array.from({ length: cells }, (_, i) => (i * sigma(i * width)) ** 2 / 2);
  const solve = (steps) => {
    const calls = Float64Array.from({ length: cells + 1 }, (_, i) => Math.max(spot - i * width, 0));
    const upper = new Float64Array(cells);
    for (let step = 0; step < steps; step++) {
      for (let i = 1; i < cells; i++) {
        const a = (pull[i] * maturity) / steps;
        const pivot = 1 + 2 * a - a * upper[i - 1];
        [upper[i], calls[i]] = [a / pivot, (calls[i] + a * calls[i - 1]) / pivot];
      }
      for (let i = cells - 1; i > 0; i--) calls[i] += upper[i] * calls[i + 1];
    }
    return calls[Math.round(strike / width)];
  };
  return 2 * solve(100) - solve(50);
}

describe('a local volatility surface with spikes', () => {
  const comb = (gap: number, height: number) => {
    const spots = Array.from({ length: 160 / gap + 1 }, (_, j) => 40 + j * gap);
    const surface = {
      times: [0],
      spots,
      volatilities: [spots.map((_, j) => (j % 2 ? height : 0.2))],
    };
    return { kind: 'local-volatility', spot: 100, rate: 0, surface } as const;
  };

  test('gets the steps that it needs', async () => {
    const model = comb(5, 0.4);
    const job = { model, payoff: { ...call, maturity: 0.5 }, paths: 8192 };
    const truth = dupireCall(model.surface, 100, 100, 0.5);
    const estimate = await price(job);
    expect(codes(estimate)).toEqual([]);
    expectEstimate(estimate, truth, 0.03);
    expect((await price({ ...job, steps: 32 })).value - truth).toBeGreaterThan(0.2);
  });

  test('warns if they are too many', async () => {
    const job = { model: comb(1, 0.8), maturity: 1, paths: 1, at: 1 };
    expect(codes(await simulate(job))).toEqual(['steps']);
  });

  test('costs nothing where the paths do not go', async () => {
    const model = comb(1, 0.8);
    const [row] = model.surface.volatilities;
    row.fill(0.2, 10);
    expect((await simulate({ model, maturity: 0.25, paths: 1, at: 1 })).steps).toBe(32);
  });
});
