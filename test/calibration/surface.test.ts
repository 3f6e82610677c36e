import { expect, it } from 'vitest';
import { calibrate, priceBook } from '../../src/index.js';
import { observe } from '../../src/jobs/calibration/observe.js';
import { surfaceFamily } from '../../src/jobs/calibration/surface.js';
import { expectClose } from '../analytic/support.js';
import { heston, impliedBy, market, outOfTheMoney, volatilitiesOf } from './support.js';

const quotes = volatilitiesOf(heston);
const fit = (fields) => calibrate({ model: { kind: 'local-volatility', ...market, ...fields } });

/** The greatest ratio of a volatility to the mean of its neighbours in the spot. */
function spikeOf({ volatilities }): number {
  return Math.max(
    ...volatilities.flatMap((row) =>
      row.slice(2).map((next, j) => (2 * row[j + 1]) / (row[j] + next)),
    ),
  );
}

it('reprices its quotes when it is simulated at the default steps', async () => {
  const { model, rmse, warnings } = await fit({ quotes });
  expect(warnings).toEqual([]);
  expect(rmse).toBeLessThan(1e-5);
  expect(spikeOf(model.surface)).toBeLessThan(1.02);

  const near = quotes.filter(({ strike }) => strike >= 85 && strike <= 115);
  const payoffs = near.map(({ strike, maturity }) => outOfTheMoney(strike, maturity));
  const { estimates } = await priceBook({ model, payoffs, paths: 2 ** 17 }, { threads: 1 });
  for (const [i, { value, stdError }] of estimates.entries()) {
    const [implied, moved] = [value, value + stdError].map((price) =>
      impliedBy(market, payoffs[i], price),
    );
    expect(moved - implied).toBeLessThan(6e-4);
    expectClose(implied, near[i].volatility, 0, 4.5 * (moved - implied) + 5e-4);
  }
});

it('prices a surface that is held, as Black-Scholes if it is flat', async () => {
  const surface = { times: [0], spots: [100], volatilities: [[0.25]] };
  const { model, rows } = await fit({ quotes, surface });
  expect(model.surface).toEqual(surface);
  for (const { fitted } of rows) expectClose(fitted, 0.25, 0, 3e-4);
});

it('has the slopes of its own smiles', () => {
  const { slices } = observe({ kind: 'local-volatility', ...market, quotes }, 'model');
  const family = surfaceFamily({}, slices, 'model', (time) => 100 * Math.exp(0.025 * time));
  const [start] = family.starts;
  const slopes = family.smiles(start).slopes();
  for (let i = 0; i < start.length; i += 7) {
    const [up, down] = [1e-4, -1e-4].map(
      (step) => family.smiles(start.with(i, start[i] + step)).fitted,
    );
    for (const [j, slope] of slopes[i].entries())
      expectClose(slope, (up[j] - down[j]) / 2e-4, 1e-5, 1e-8);
  }
});

it('misses the quote that has arbitrage, and hardly the others', async () => {
  const culprit = quotes.findIndex(({ maturity, strike }) => maturity === 1 && strike === 100);
  const bent = quotes.with(culprit, {
    ...quotes[culprit],
    volatility: quotes[culprit].volatility + 0.03,
  });
  const { model, rows } = await fit({ quotes: bent });
  const misses = rows.map(({ fitted, market: quoted }) => Math.abs(fitted - quoted));
  expect(misses[culprit]).toBeGreaterThan(0.02);
  expect(Math.max(...misses.toSpliced(culprit, 1))).toBeLessThan(0.003);
  expect(Math.max(...model.surface.volatilities.flat())).toBeLessThan(1);
});

it('stays smooth on rounded quotes', async () => {
  const rounded = quotes.map((quote) => ({
    ...quote,
    volatility: Number(quote.volatility.toFixed(3)),
  }));
  const { model, rmse } = await fit({ quotes: rounded });
  expect(rmse).toBeLessThan(5e-4);
  expect(spikeOf(model.surface)).toBeLessThan(1.06);
});
