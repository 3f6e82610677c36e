import { expect, it } from 'vitest';
import { analytic, analyticGreeks, greeks, priceSync } from '../../src/index.js';
import { blackScholes, call, expectClose, heston, jumps } from './support.js';

const NAMES = ['delta', 'gamma', 'vega', 'rho', 'theta'] as const;
const curve = (...values: number[]) => ({ times: [0.4, 1, 2], values });

it('gives by differences what it gives in closed form', () => {
  const payoff = { ...call, type: 'put', strike: 110, quantity: -3 } as const;
  const exact = analyticGreeks({ model: blackScholes, payoff });
  const differenced = analyticGreeks({
    model: { ...blackScholes, volatility: curve(0.25, 0.25, 0.25) },
    payoff,
  });
  expectClose(exact.value, analytic({ model: blackScholes, payoff }));
  for (const name of NAMES) expectClose(differenced[name], exact[name], 1e-6);
});

it.each([
  [{ ...blackScholes, rate: curve(0.02, 0.04, 0.03), volatility: curve(0.3, 0.25, 0.24) }, call],
  [
    blackScholes,
    { ...call, kind: 'barrier', knock: 'down-out', barrier: 99.99, monitoring: 'continuous' },
  ],
  [blackScholes, { ...call, kind: 'asian', average: 'geometric', fixings: [0.3, 0.6, 1] }],
  [blackScholes, { kind: 'forward-start', type: 'put', start: 0.4, moneyness: 1.05, maturity: 1 }],
  [{ ...heston, kind: 'bates', jumps }, call],
  [
    { kind: 'ornstein-uhlenbeck', x0: 1, kappa: 2, theta: 0.5, sigma: 0.4, rate: 0.03 },
    { ...call, strike: 0.6 },
  ],
])('means what greeks means, under $kind', async (model, payoff) => {
  const exact = analyticGreeks({ model, payoff } as never);
  const names = ['delta', 'vega', 'rho', 'theta'];
  const simulated = await greeks({ model, payoff, greeks: names, paths: 2 ** 14 } as never, {
    threads: 1,
  });
  for (const name of names) {
    const { value, stdError } = simulated.greeks[name];
    expect(stdError).toBeLessThan(0.1 * Math.abs(value) + 0.01);
    expectClose(exact[name], value, 0.003, 4.5 * stdError + 1e-9);
  }
});

it('obeys the pricing equation for an American option that is held', () => {
  const { value, delta, gamma, theta } = analyticGreeks({
    model: blackScholes,
    payoff: { ...call, kind: 'american', type: 'put' },
  });
  expectClose(theta + 0.03 * 100 * delta + (25 ** 2 * gamma) / 2, 0.05 * value, 0, 1e-3);
});

it('prices a forward start under curves as a simulation does', () => {
  const model = {
    ...blackScholes,
    rate: curve(0.02, 0.04, 0.03),
    volatility: curve(0.3, 0.25, 0.24),
  };
  const payoff = {
    kind: 'forward-start',
    type: 'call',
    start: 0.5,
    moneyness: 0.9,
    maturity: 1.5,
  } as const;
  const { value, stdError } = priceSync({
    model,
    payoff,
    paths: 2 ** 18,
    varianceReduction: 'none',
  });
  expect(stdError).toBeLessThan(0.05);
  expectClose(analytic({ model, payoff }), value, 0, 4.5 * stdError);
});

it('refuses what has no formula', () => {
  const payoff = { ...call, kind: 'asian', average: 'arithmetic', fixings: 4 } as const;
  expect(() => analyticGreeks({ model: blackScholes, payoff })).toThrow(/no closed form/);
});
