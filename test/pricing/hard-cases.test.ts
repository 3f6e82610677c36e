import { expect, test } from 'vitest';
import { analytic, greeks, multilevel, price, priceBook } from '../../src/index.js';
import { blackScholes, call, expectEstimate, expectParity, failure, heston } from '../support.js';

const barrier = { ...call, kind: 'barrier', monitoring: 'continuous' } as const;

test('a short position in a long book gets the steps that it would have alone', async () => {
  const model = { ...heston, xi: 1 };
  const short = { ...call, strike: 104, maturity: 0.06 };
  const payoffs = [short, { ...call, maturity: 2 }];
  const { estimates } = await priceBook({ model, payoffs, paths: 2 ** 14 });
  expectEstimate(estimates[0], analytic({ model, payoff: short }), 1e-3);
  expect(estimates[0].steps).toBeLessThanOrEqual(2 * 48);
});

test('a whole Heston surface fits in one book', async () => {
  const payoffs = Array.from({ length: 600 }, (_, i) => ({
    ...call,
    strike: 80 + (i % 30),
    maturity: Math.ceil((i + 1) / 30) / 4,
  }));
  const { estimates } = await priceBook({ model: heston, payoffs, paths: 2048 });
  expectEstimate(estimates[140], analytic({ model: heston, payoff: payoffs[140] }), 0.1);
});

test('a book of many discrete barriers shares one path', async () => {
  const out = { ...barrier, knock: 'down-out', monitoring: 252 } as const;
  const payoffs = Array.from({ length: 400 }, (_, i) => ({ ...out, barrier: 80 + (i % 10) }));
  const { total } = await priceBook({ model: blackScholes, payoffs, paths: 2048 });
  expect(total.varianceReduction).toEqual({ sampling: 'sobol' });
});

test('a knock-in that seldom starts is not taken for its rebate', async () => {
  const model = { ...blackScholes, volatility: 0.6 };
  const job = { model, payoff: { ...barrier, knock: 'up-in', barrier: 2000, rebate: 3 } } as const;
  const estimate = await price(job);
  expectEstimate(estimate, analytic(job), 1e-6);
  expect(estimate.warnings).toEqual([]);
  await expectParity({ ...job, paths: 2048 });

  const plain = await price({ ...job, varianceReduction: 'none' });
  expect(plain.warnings.map(({ code }) => code)).toEqual(['few-hits']);
});

test('the drift of a rare knock-in spares the Greeks of its rebate', async () => {
  const payoff = { ...barrier, knock: 'up-in', barrier: 220, rebate: 3 } as const;
  const at = (rate: number) => analytic({ model: { ...blackScholes, rate }, payoff });
  const result = await greeks({ model: blackScholes, payoff, greeks: ['rho'] });
  expectEstimate(result.greeks.rho, (at(0.0501) - at(0.0499)) / 2e-4, 2e-3);
});

test('a common rebate does not hide a rare option', async () => {
  const payoff = { ...barrier, knock: 'down-out', barrier: 94, strike: 270, rebate: 3 } as const;
  const job = { model: blackScholes, payoff };
  const estimate = await price(job);
  expectEstimate(estimate, analytic(job), 1e-4);
  expect(estimate.varianceReduction.importance).toBe(true);
});

test('a rare rebate and a rare option on opposite sides are both counted', async () => {
  const payoff = { ...barrier, knock: 'down-out', barrier: 50, strike: 220, rebate: 3 } as const;
  const job = { model: blackScholes, payoff };
  expectEstimate(await price(job), analytic(job), 1e-5);
  await expectParity({ ...job, paths: 2048 });
});

test.each([
  { type: 'call', knock: 'up-out', barrier: 105, strike: 110 },
  { type: 'put', knock: 'down-out', barrier: 90, strike: 90 },
] as const)('a $knock $type that cannot pay is worth exactly 0', async (terms) => {
  const job = { model: heston, payoff: { ...barrier, ...terms }, paths: 2048 };
  expect(await price(job)).toMatchObject({ value: 0, stdError: 0, warnings: [] });
});

test.each([
  { model: heston, maturity: 0 },
  { model: { ...blackScholes, rate: 0, volatility: 0 }, maturity: 1 },
])('a spot that is certain to be the strike pays nothing', async ({ model, maturity }) => {
  for (const payoff of [call, { ...call, kind: 'digital', pays: 'cash' } as const]) {
    const { value } = await price({ model, payoff: { ...payoff, maturity } });
    expect(value).toBeGreaterThanOrEqual(0);
    expect(value).toBeLessThan(1e-12);
  }
});

test('a few coarse levels are not blamed for their coupling', async () => {
  const payoff = { ...call, kind: 'digital', pays: 'cash' } as const;
  expect((await multilevel({ model: blackScholes, payoff, rmse: 0.03 })).warnings).toEqual([]);
});

test.each(['european', 'black-scholes'] as const)(
  'refusing %s names what would work',
  async (name) => {
    const state = { S: { initial: 100, drift: '0', diffusion: '0.2 * S' } };
    const job = { model: { kind: 'sde', state }, payoff: call } as const;
    const { message } = await failure(() =>
      price({ ...job, varianceReduction: { controls: [name] } }),
    );
    expect(message).toMatch(/use a { payoff, value } of your own$/);
  },
);
