import { expect, it } from 'vitest';
import { analytic, analyticGreeks, greeks, priceSync } from '../../src/index.js';
import { expectClose } from '../analytic/support.js';
import { heston, market, outOfTheMoney, volatilitiesOf } from './support.js';

const quotes = volatilitiesOf(heston, [0.5, 1], [80, 90, 100, 110, 120]);
const own = 7;
const european = outOfTheMoney(quotes[own].strike, quotes[own].maturity);
const run = { threads: 1 };

const moved = (model, index: number, by: number) => ({
  ...model,
  quotes: model.quotes.with(index, {
    ...model.quotes[index],
    volatility: model.quotes[index].volatility + by,
  }),
});

/** By fitting again on either side. */
function refitted(value: (model) => number, model, index: number): number {
  return (value(moved(model, index, 1e-4)) - value(moved(model, index, -1e-4))) / 2e-4;
}

it('puts the vega of a European on its own quote', async () => {
  const model = { kind: 'local-volatility', ...market, quotes } as const;
  const names = ['model.quotes[*]', 'model.quotes', 'delta'];
  const result = await greeks({ model, payoff: european, greeks: names, paths: 2 ** 15 }, run);
  const flat = { kind: 'black-scholes', ...market, volatility: quotes[own].volatility } as const;
  const { vega } = analyticGreeks({ model: flat, payoff: european });
  expect(Object.keys(result.greeks)).toHaveLength(quotes.length + 2);
  expect(result.greeks[`model.quotes[${own}]`].stdError).toBeLessThan(0.03 * vega);
  expect(result.greeks[`model.quotes[${own}]`].value).toBeGreaterThan(0.8 * vega);
  expectClose(result.greeks['model.quotes'].value, vega, 0.02);
});

it('agrees with fitting a surface again, for an Asian, in both engines', async () => {
  const model = { kind: 'local-volatility', ...market, quotes } as const;
  const payoff = { ...european, kind: 'asian', average: 'arithmetic', fixings: 4 } as const;
  const job = { model, payoff, paths: 2 ** 14, steps: 16 } as const;
  const asked = { ...job, greeks: ['model.quotes[2]', 'model.quotes[6]'] };
  const result = await greeks(asked, run);
  for (const index of [2, 6]) {
    const { value, stdError } = result.greeks[`model.quotes[${index}]`];
    expect(stdError).toBeLessThan(0.7);
    expectClose(
      value,
      refitted((each) => priceSync({ ...job, model: each }).value, model, index),
      0.003,
      4.5 * stdError,
    );
  }
  const [native, reference] = await Promise.all(
    (['native', 'reference'] as const).map((engine) =>
      greeks({ ...asked, paths: 512 }, { engine }),
    ),
  );
  expectClose(
    reference.greeks['model.quotes[2]'].value,
    native.greeks['model.quotes[2]'].value,
    1e-7,
  );
});

it.each(['heston', 'black-scholes'])(
  'agrees with fitting %s again, where it misses the quotes',
  async (kind) => {
    const noisy = quotes.map((quote, i) => ({
      ...quote,
      volatility: quote.volatility + 0.004 * Math.sin(5 * i),
    }));
    const held = kind === 'heston' ? { kappa: 1.5 } : {};
    const model = { kind, ...market, ...held, quotes: [...noisy, { ...noisy[0], maturity: 0 }] };
    const payoff = outOfTheMoney(90, 0.75);
    const result = await greeks(
      { model, payoff, greeks: ['model.quotes[*]'], paths: 2 ** 14 } as never,
      run,
    );
    for (const index of [0, 2, 6, 9]) {
      const { value, stdError } = result.greeks[`model.quotes[${index}]`];
      expect(stdError).toBeLessThan(0.3);
      expectClose(
        value,
        refitted((each) => analytic({ model: each, payoff }), model, index),
        0.003,
        4.5 * stdError,
      );
    }
    expect(result.greeks['model.quotes[10]']).toMatchObject({ value: 0, stdError: 0 });
  },
);

it('takes the quotes of an asset', async () => {
  const model = { kind: 'black-scholes', ...market, quotes: [quotes[own]] };
  const several = {
    kind: 'multi-asset',
    rate: market.rate,
    correlation: [[1]],
    assets: [{ name: 'A', model }],
  };
  const job = {
    model: several,
    payoff: european,
    greeks: ['model.assets[*].model.quotes[0]'],
    paths: 4096,
  };
  const { value, stdError } = (await greeks(job as never, run)).greeks[
    'model.assets[0].model.quotes[0]'
  ];
  expect(stdError).toBeLessThan(1);
  expectClose(
    value,
    analyticGreeks({ model, payoff: european } as never).vega,
    0.003,
    4.5 * stdError,
  );
});

it.each([
  [heston, 'model.quotes[0]', /model has none/],
  [{ kind: 'heston', ...market, quotes }, 'model.quotes[10]', /index below 10/],
])('refuses a quote that is not there', async (model, name, message) => {
  await expect(greeks({ model, payoff: european, greeks: [name] } as never)).rejects.toThrow(
    message,
  );
});
