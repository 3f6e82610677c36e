import { expect, it } from 'vitest';
import { calibrate } from '../../src/index.js';
import { expectClose } from '../analytic/support.js';
import { chainOf, heston, market, messages, volatilitiesOf } from './support.js';

const volatilities = volatilitiesOf(heston);
const chain = chainOf(volatilities);
const fit = (fields) => calibrate({ model: { kind: 'heston', ...fields } });

function expectMarket(model, tolerance: number): void {
  expectClose(model.spot, market.spot, tolerance);
  for (const name of ['rate', 'dividend']) {
    for (const value of model[name].values ?? [model[name]])
      expectClose(value, market[name], 0, tolerance);
  }
}

it.each([
  [],
  ['spot'],
  ['rate'],
  ['dividend'],
  ['spot', 'rate'],
  ['spot', 'dividend'],
  ['rate', 'dividend'],
])('finds the rest of the market from parity, given %s %s', async (...given) => {
  const held = Object.fromEntries(given.map((name) => [name, market[name]]));
  const { model, rows, warnings } = await fit({ ...held, quotes: chain });
  expectMarket(model, 1e-7);
  expect(model).toMatchObject(held);
  expect(warnings).toEqual([]);
  expect(rows.every(({ withinSpread }) => withinSpread)).toBe(true);
});

it('is not moved by a stale quote', async () => {
  const stale = chain.map((quote, i) =>
    i % 18 === 6 ? { ...quote, bid: quote.bid + 2, ask: quote.ask + 2 } : quote,
  );
  expectMarket((await fit({ quotes: stale })).model, 1e-6);
});

it('takes the premium out of American quotes', async () => {
  const { model, rows } = await fit({ quotes: chainOf(volatilities, 'american') });
  expectMarket(model, 1e-4);
  expectClose(model.xi, heston.xi, 1e-3);
  for (const { index, market: implied } of rows)
    expectClose(implied, volatilities[index >> 1].volatility, 1e-4);
});

it('uses quotes in the money where there are no others', async () => {
  const calls = chain.filter(({ type }) => type === 'call');
  const { rows, rmse } = await fit({ ...market, quotes: calls });
  expect(rows).toHaveLength(calls.length);
  expect(rmse).toBeLessThan(1e-6);
});

it('gives every quote a row or a reason', async () => {
  const put = { maturity: 1, strike: 70, type: 'put' };
  const junk = [
    [{ ...put, bid: 0, ask: 0.1 }, /no bid/],
    [{ ...put, bid: 0.3, ask: 0.2 }, /above its ask/],
    [{ ...put, bid: 0.3 }, /no ask/],
    [{ ...put, price: 0 }, /no price/],
    [{ ...put, price: 80 }, /more than any volatility/],
    [{ ...put, maturity: '2027-01-01', price: 1 }, /expired/],
    [{ ...put, maturity: 3, strike: 200, price: 1 }, /intrinsic/],
    [{ ...put, strike: 150, price: 50 }, /in the money/],
  ] as const;
  const quotes = [...junk.map(([quote]) => quote), ...chain];
  const { rows, skipped } = await calibrate({
    today: '2027-01-04',
    model: { kind: 'heston', ...market, quotes },
  });
  for (const [i, [, reason]] of junk.entries()) expect(skipped[i].reason).toMatch(reason);
  const indices = [...rows, ...skipped].map(({ index }) => index).sort((a, b) => a - b);
  expect(indices).toEqual([...quotes.keys()]);
});

it('warns where short noisy quotes say little of the rate', async () => {
  const short = chainOf(volatilitiesOf(heston, [0.02, 0.04], [96, 98, 100, 102, 104]));
  const noisy = short.map(({ bid, ask, ...quote }, i) => ({
    ...quote,
    price: (bid + ask) / 2 + 0.02 * Math.sin(i * i),
  }));
  expect(messages(await fit({ quotes: noisy }))).toMatch(/Give model.rate/);
});
