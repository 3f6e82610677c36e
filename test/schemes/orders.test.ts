// Orders hold while the square-root process keeps away from zero, so these models keep it there.
import { describe, expect, test } from 'vitest';
import { fitRate } from '../../src/base/math/rates.js';
import { parse } from '../../src/base/parse.js';
import { analytic, convergence, price, priceSync, type Scheme } from '../../src/index.js';
import { modelSchema, processOf } from '../../src/models/index.js';
import { call } from '../support.js';

const cir = { kind: 'cir', x0: 0.5, kappa: 1, theta: 0.2, sigma: 0.3 } as const;
const heston = {
  kind: 'heston',
  spot: 100,
  rate: 0,
  v0: 0.3,
  kappa: 1,
  theta: 0.1,
  xi: 0.25,
  rho: -0.5,
} as const;

const declared = (model: object, scheme: Scheme) =>
  processOf(parse(modelSchema, model), scheme).order;

const CIR = ['euler', 'milstein', 'tg'] as const;
const HESTON = ['tg', 'log-euler', 'log-milstein', 'euler', 'milstein', 'almost-exact'] as const;

describe('strong order', () => {
  test.each([
    // A strong pull would let the drift's error, of order 1, hide the noise's on these grids.
    ...[...CIR, 'qe', 'exact'].map((scheme) => ({
      model: { ...cir, x0: 0.2, kappa: 0.25, sigma: 0.2 },
      scheme,
    })),
    ...[...HESTON, 'qe', 'broadie-kaya', 'choi-kwok'].map((scheme) => ({
      model: { ...heston, v0: 0.1 },
      scheme,
    })),
  ])('of $scheme under $model.kind', async ({ model, scheme }) => {
    const job = { model, scheme, maturity: 1, steps: [16, 32, 64], paths: 512 };
    const { strongOrder } = await convergence(job);
    expect(Math.abs(strongOrder - declared(model, scheme).strong)).toBeLessThan(0.12);
  });
});

describe.each([
  { model: cir, strike: 0.4, schemes: CIR },
  { model: heston, strike: 100, schemes: HESTON },
])('weak order of a call under $model.kind', ({ model, strike, schemes }) => {
  const job = { model, payoff: { ...call, strike } };
  const truth = model.kind === 'cir' ? priceSync({ ...job, paths: 2 ** 20 }).value : analytic(job);

  async function measured(scheme: Scheme, counts: number[]): Promise<number> {
    const errors = [];
    for (const steps of counts) {
      const { value, stdError } = await price({ ...job, scheme, steps, paths: 2 ** 17 });
      expect(Math.abs(value - truth)).toBeGreaterThan(10 * stdError);
      errors.push({ steps, size: Math.abs(value - truth) });
    }
    return fitRate(errors);
  }

  test.each(schemes)('%s has the order that it declares', async (scheme) => {
    const order = await measured(scheme, [4, 8, 16]);
    expect(Math.abs(order - declared(model, scheme).weak)).toBeLessThan(0.15);
  });

  test('qe does better than the order that is proved for it', async () => {
    expect(await measured('qe', [1, 2])).toBeGreaterThan(declared(model, 'qe').weak);
  });
});
