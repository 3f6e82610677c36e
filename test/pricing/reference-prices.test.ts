import { describe, expect, test } from 'vitest';
import { price } from '../../src/index.js';
import { expectEstimate, referencePrices } from '../support.js';

const singleAsset = (kind: string) =>
  referencePrices.filter(({ model, payoff }) => model.kind === kind && payoff.kind !== 'american');
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('at default settings', () => {
  test.each(singleAsset('black-scholes'))('$id', async ({ model, payoff, value, error }) => {
    const estimate = await price({ model, payoff, paths: 2 ** 18 });
    expectEstimate(estimate, value, 0.005 * value, error);
    expect(estimate.warnings).toEqual([]);
  });

  const heston = singleAsset('heston');

  test.each(heston.filter(({ infiniteVariance }) => !infiniteVariance))(
    '$id',
    async ({ model, payoff, value, error }) => {
      const estimate = await price({ model, payoff, paths: 2 ** 18 });
      // The bias that the default steps aim at. Its share of the spot would dwarf a tiny price.
      const bias = 0.003 * value + Math.min(1e-4 * model.spot, 0.01 * value);
      expectEstimate(estimate, value, 0.01 * value, error + bias);
      expect(estimate.warnings).toEqual([]);
    },
  );

  test.each(heston.filter(({ infiniteVariance }) => infiniteVariance))(
    '$id warns',
    async ({ model, payoff }) => {
      expect(codes(await price({ model, payoff, paths: 256 }))).toContain('infinite-variance');
      const put = { ...payoff, type: 'put' };
      expect(codes(await price({ model, payoff: put, paths: 256 }))).not.toContain(
        'infinite-variance',
      );
    },
  );
});

describe('a price near a millionth', () => {
  const tiny = singleAsset('black-scholes').filter(({ value }) => value < 1e-4);

  test.each(tiny)(
    '$id has an error under 1% from 100,000 paths',
    async ({ model, payoff, value }) => {
      expectEstimate(await price({ model, payoff, paths: 100_000 }), value, 0.01 * value);
    },
  );

  test.each(tiny)('$id warns of few hits on plain paths', async ({ model, payoff }) => {
    const estimate = await price({ model, payoff, paths: 2 ** 18, varianceReduction: 'none' });
    expect(codes(estimate)).toEqual(['few-hits']);
  });
});

test.each(singleAsset('black-scholes').filter(({ value }) => value > 1e-4))(
  '$id holds on plain paths',
  async ({ model, payoff, value, error }) => {
    const estimate = await price({ model, payoff, paths: 2 ** 16, varianceReduction: 'none' });
    expectEstimate(estimate, value, 0.06 * value, error);
  },
);
