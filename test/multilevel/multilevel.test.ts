import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analytic, type MultilevelEstimate, multilevel, type Progress } from '../../src/index.js';
import { blackScholes, call, failure, heston, referencePrices } from '../support.js';

const reference = (id: string) => referencePrices.find((entry) => entry.id === id);
const codes = ({ warnings }: MultilevelEstimate): string[] => warnings.map(({ code }) => code);
const steps = ({ levels }: MultilevelEstimate): number =>
  levels.reduce((sum, { cost, paths }) => sum + cost * paths, 0);

describe.each([
  ['mlmc-european', 1.8],
  ['mlmc-asian', 1.8],
  ['mlmc-lookback', 1.8],
  ['mlmc-barrier', 1.3],
  ['mlmc-digital', 1.3],
])('%s under Milstein', (id, leastBeta) => {
  const { model, payoff, value } = reference(id);
  const run = (rmse: number, seed = 0) =>
    multilevel({ model, payoff, scheme: 'milstein', rmse, seed });

  it('has the error that was asked for', async () => {
    const runs = await Promise.all(Array.from({ length: 40 }, (_, seed) => run(0.1, seed)));
    const squares = runs.reduce((sum, estimate) => sum + (estimate.value - value) ** 2, 0);
    expect(Math.sqrt(squares / runs.length)).toBeLessThan(0.1);
  });

  it('costs in proportion to 1/rmse²', async () => {
    const [coarse, fine] = [await run(0.1), await run(0.005)];
    expect(fine.beta).toBeGreaterThan(leastBeta);
    expect(fine.gamma).toBeCloseTo(1, 9);
    expect(Math.abs(Math.log2(steps(fine) / steps(coarse) / 400))).toBeLessThan(1);
    expect(fine.levels.map((level) => level.steps)).toEqual(fine.levels.map((_, l) => 2 ** l));
    expect(fine.warnings).toEqual([]);
  });
});

describe('multilevel', () => {
  const job = { model: blackScholes, payoff: call, rmse: 0.05 };
  const sde = {
    kind: 'sde',
    rate: 0.05,
    state: { S: { initial: 100, drift: '0.05 * S', diffusion: '0.2 * S' } },
  } as const;
  const script = {
    kind: 'script',
    maturity: 1,
    events: [{ at: [1], do: 'pay(max(S - 100, 0))' }],
  } as const;

  it.each([
    ['asian-arith-12-call', 'euler'],
    ['barrier-discrete-irregular', 'milstein'],
    ['bs-digital-asset-put-haug', 'euler'],
    ['heston-lewis-call-k100', 'qe'],
    ['barrier-heston-down-out-call', 'qe'],
    ['merton-call-atm', 'milstein'],
    ['spread-call-k4', 'exact'],
  ] as const)('prices %s under %s', async (id, scheme) => {
    const { model, payoff, value } = reference(id);
    const estimate = await multilevel({ model, payoff, scheme, rmse: 0.03 });
    expect(Math.abs(estimate.value - value)).toBeLessThan(3.5 * 0.03);
    expect(Math.hypot(estimate.stdError, estimate.bias as number)).toBeLessThanOrEqual(0.03);
    expect(estimate.warnings).toEqual([]);
  });

  it('prices a script on an sde, with beta near 1 under Euler', async () => {
    const { value, beta } = await multilevel({ model: sde, payoff: script, rmse: 0.01 });
    expect(Math.abs(value - analytic({ model: blackScholes, payoff: call }))).toBeLessThan(0.035);
    expect(Math.abs(beta - 1)).toBeLessThan(0.2);
  });

  it('reaches beta 2 under Heston by antithetic levels', async () => {
    const { model, payoff, value } = reference('asian-heston-geo-continuous-3y');
    const estimate = await multilevel({ model, payoff, rmse: 0.025 });
    expect(Math.abs(estimate.value - value)).toBeLessThan(3.5 * 0.025);
    expect(estimate.beta).toBeGreaterThan(1.7);
  });

  it('starts above the grids on which a scheme is unstable', async () => {
    const model = { kind: 'ornstein-uhlenbeck', x0: 2, kappa: 40, theta: 1, sigma: 3 } as const;
    const payoff = { ...call, strike: 1 };
    const { value, levels } = await multilevel({ model, payoff, scheme: 'euler', rmse: 0.002 });
    expect(Math.abs(value - analytic({ model, payoff }))).toBeLessThan(0.007);
    expect(levels[0].steps).toBeGreaterThan(20);
  });

  it('warns when the variance of the levels does not fall', async () => {
    const { model, payoff } = reference('heston-s105-k100');
    expect(codes(await multilevel({ model, payoff, rmse: 0.1 }))).toContain('coupling');
  });

  it('warns when the bias does not vanish', async () => {
    const model = {
      kind: 'sde',
      state: { S: { initial: 0, drift: '1 / (1 - t)', diffusion: 0 } },
    } as const;
    const estimate = await multilevel({ model, payoff: { ...call, strike: 0 }, rmse: 0.01 });
    expect(codes(estimate)).toContain('bias');
    expect(estimate.interval[1] - estimate.value).toBeGreaterThan(0.5);
  });

  it('refuses what it cannot do, and says what would work', async () => {
    const refusals = [
      [{ payoff: { ...call, kind: 'american' } }, 'UNSUPPORTED', 'payoff.kind'],
      [{ rmse: 1e-9 }, 'LIMIT', 'rmse'],
      [{ rmse: 1e-200 }, 'LIMIT', 'rmse'],
      [{ rmse: 0 }, 'INVALID_INPUT', 'rmse'],
    ] as const;
    for (const [change, code, path] of refusals) {
      expect(await failure(() => multilevel({ ...job, ...change }))).toMatchObject({ code, path });
    }
  });

  it('reports progress, and stops when aborted', async () => {
    const reports: Progress[] = [];
    const { paths, value } = await multilevel(job, {
      onProgress: (report) => reports.push(report),
    });
    expect(reports.length).toBeGreaterThan(2);
    expect(reports.at(-1)).toMatchObject({ fraction: 1, paths, value });

    const controller = new AbortController();
    const run = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(multilevel({ ...job, rmse: 3e-4 }, run)).rejects.toBe('enough');
  });

  it.each([blackScholes, { ...heston, xi: 0.2 }])(
    'agrees between engines under $kind',
    async (model) => {
      const payoff = { ...call, kind: 'lookback', monitoring: 'continuous' } as const;
      const coarse = { model, payoff, rmse: 0.5 };
      const native = await multilevel(coarse, { threads: 1 });
      expect((await multilevel(coarse, { threads: 3 })).levels).toEqual(native.levels);
      const { value, paths } = await multilevel(coarse, { engine: 'reference' });
      expect(value / native.value).toBeCloseTo(1, 9);
      expect(paths).toBe(native.paths);
    },
  );

  it('gives a JSON-safe table that adds up, in the corners too', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(0, 0.3),
        fc.constantFrom(0, 0.5),
        fc.constantFrom(call, { ...call, kind: 'digital', pays: 'cash' } as const),
        fc.constantFrom('exact', 'euler', 'milstein'),
        async (volatility, maturity, terms, scheme) => {
          const priced = { model: { ...blackScholes, volatility }, payoff: { ...terms, maturity } };
          const estimate = await multilevel({ ...priced, scheme, rmse: 0.05 });
          expect(JSON.parse(JSON.stringify(estimate))).toEqual(estimate);
          expect(estimate.levels.reduce((sum, { mean }) => sum + mean, 0)).toBe(estimate.value);
          expect(Math.abs(estimate.value - analytic(priced))).toBeLessThan(0.175);
        },
      ),
      { seed: 1, numRuns: 30 },
    ));
});
