import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analytic, compareSchemes, convergence, type Progress, price } from '../../src/index.js';
import { blackScholes, call, failure, heston } from '../support.js';

const wild = { kind: 'black-scholes', spot: 1, rate: 2, volatility: 1 } as const;
const reverting = { kind: 'ornstein-uhlenbeck', x0: 3, kappa: 2, theta: 1, sigma: 0.5 } as const;
const jumps = { intensity: 2, mean: -0.1, volatility: 0.2 };
const study = { maturity: 1, steps: [32, 64, 128, 256, 512], paths: 20_000, seed: 1 };

describe('convergence', () => {
  it.each([
    [wild, 'euler', 0.5],
    [wild, 'milstein', 1],
    [wild, 'runge-kutta', 1],
    [reverting, 'euler', 1],
    [reverting, 'implicit-euler', 1],
    [{ ...wild, kind: 'merton', jumps }, 'milstein', 1],
  ] as const)('finds the orders of case %#', async (model, scheme, strong) => {
    const { strongOrder, weakOrder, reference } = await convergence({ ...study, model, scheme });
    expect(reference).toBe('exact');
    expect(Math.abs((strongOrder as number) - strong)).toBeLessThan(0.12);
    expect(Math.abs((weakOrder as number) - 1)).toBeLessThan(0.15);
  });

  it("measures Euler's known weak error, on grids that are not nested", async () => {
    const { rows } = await convergence({ ...study, model: wild, scheme: 'euler', steps: [30, 7] });
    expect(rows.map(({ steps }) => steps)).toEqual([30, 7]);
    for (const { steps, weak, weakStdError } of rows) {
      const truth = Math.exp(2) - (1 + 2 / steps) ** steps;
      expect(Math.abs(weak - truth)).toBeLessThan(4.5 * weakStdError);
      expect(weakStdError).toBeLessThan(0.05 * truth);
    }
  });

  it('takes a finer grid where there is no exact solution', async () => {
    const model = { ...heston, xi: 0.2 };
    const job = { ...study, model, scheme: 'log-euler', steps: [8, 16, 32], paths: 8192 } as const;
    const { strongOrder, reference } = await convergence(job);
    expect(reference).toBe(512);
    expect(Math.abs((strongOrder as number) - 0.5)).toBeLessThan(0.12);
  });

  it.each([wild, reverting, { ...wild, kind: 'merton', jumps }] as const)(
    'gives the exact scheme of $kind no error and no order',
    async (model) => {
      const job = { ...study, model, scheme: 'exact', steps: [3, 8], paths: 256 } as const;
      const result = await convergence(job);
      expect(result.rows.flatMap(({ strong, weak }) => [strong, weak])).toEqual([0, 0, 0, 0]);
      expect([result.strongOrder, result.weakOrder]).toEqual([null, null]);
      expect(result.warnings.map(({ code }) => code)).toContain('no-order');
    },
  );

  it('fits no weak order to a scheme that keeps the mean', async () => {
    const job = { ...study, model: heston, scheme: 'qe', steps: [2, 4, 8], paths: 4096 } as const;
    expect((await convergence(job)).weakOrder).toBeNull();
  });

  it('refuses a reference too fine to run', async () => {
    const job = { ...study, model: heston, scheme: 'qe', steps: [50_000] } as const;
    expect(await failure(() => convergence(job))).toMatchObject({ code: 'LIMIT', path: 'steps' });
  });

  it('says where a path turned NaN', async () => {
    const state = { X: { initial: 0.01, drift: '0', diffusion: 'sqrt(X)' } };
    const job = { ...study, model: { kind: 'sde', state }, scheme: 'euler', steps: [4] } as const;
    const error = await failure(() => convergence(job));
    expect(error).toMatchObject({ code: 'NUMERICAL', path: 'model.state.X' });
  });

  it('gives JSON-safe rows that agree between the engines', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 3 }),
        fc.constantFrom(0, 0.3),
        async (steps, volatility) => {
          const model = { ...blackScholes, volatility };
          const job = { ...study, model, scheme: 'milstein', steps, paths: 64 } as const;
          const native = await convergence(job);
          expect(JSON.parse(JSON.stringify(native))).toEqual(native);
          const { rows } = await convergence(job, { engine: 'reference' });
          for (const [i, { strong }] of rows.entries()) {
            expect(strong / native.rows[i].strong).toBeCloseTo(1, 9);
          }
        },
      ),
      { seed: 1, numRuns: 12 },
    ));
});

describe('compareSchemes', () => {
  const job = { model: heston, payoff: call, schemes: ['qe', 'log-euler'], steps: [2, 8] } as const;

  it('gives what price gives, against the closed form', async () => {
    const reports: Progress[] = [];
    const { reference, referenceStdError, rows } = await compareSchemes(
      { ...job, paths: 8192 },
      { onProgress: (report) => reports.push(report) },
    );
    expect([reference, referenceStdError]).toEqual([analytic({ model: heston, payoff: call }), 0]);
    expect(rows.map(({ scheme, steps }) => `${scheme} ${steps}`).join()).toBe(
      'qe 2,qe 8,log-euler 2,log-euler 8',
    );
    const { value } = await price({ model: heston, payoff: call, steps: 8, paths: 8192 });
    expect(rows[1]).toMatchObject({ value, bias: value - reference });
    expect(Math.abs(rows[1].bias)).toBeLessThan(Math.abs(rows[3].bias) / 2);
    expect(reports.at(-1)).toMatchObject({ fraction: 1, paths: 4 * 8192 });
  });

  it('simulates a reference where there is no closed form', async () => {
    const payoff = { ...call, kind: 'asian', average: 'arithmetic', fixings: 12 } as const;
    const { reference, referenceStdError } = await compareSchemes({
      model: blackScholes,
      payoff,
      schemes: ['euler'],
      steps: [12],
      paths: 8192,
    });
    expect(Math.abs(reference - 6.15604)).toBeLessThan(4.5 * referenceStdError + 1e-5);
    expect(referenceStdError).toBeLessThan(1e-3);
  });

  it('refuses a scheme of another model', async () => {
    const error = await failure(() => compareSchemes({ ...job, schemes: ['exact'], paths: 10 }));
    expect(error.code).toBe('UNSUPPORTED');
  });
});
