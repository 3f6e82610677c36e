// Scripts that the holder or the issuer may end.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { americanBounds, cashFlows, greeks, price } from '../../src/index.js';
import { expectEstimate, expectParity, failure, heston, readData } from '../support.js';
import { assets, lattice, model, put } from './support.js';

const script = (events, more = {}) => ({ kind: 'script', maturity: 1, events, ...more }) as const;
const holder = { at: 10, by: 'holder', if: 'S < 40', exercise: '40 - S' } as const;
const cases = readData('scripts').filter(({ job }) => job.payoff.events?.some(({ by }) => by));

test.each(cases)('$id', async ({ job, right }) => {
  const estimate = await price(job);
  expectEstimate(estimate, right, 0.001 * right, 0.001 * right);
  const { lower, upper } = await americanBounds({ ...job, paths: 2 ** 13 });
  expect(estimate.bound).toBe(job.payoff.events[1].by === 'holder' ? 'lower' : 'upper');
  expect(lower.value - 4.5 * lower.stdError).toBeLessThan(right);
  expect(upper.value + 4.5 * upper.stdError).toBeGreaterThan(right);
  expect(upper.value - lower.value).toBeGreaterThanOrEqual(0);
  expect(upper.value - lower.value).toBeLessThan(0.005 * right);
});

test('the example note is worth what backward induction gives', async () => {
  const file = new URL('../../examples/jobs/callable-note.json', import.meta.url);
  const { today, model, payoff, tolerance } = JSON.parse(readFileSync(file, 'utf8'));
  const { spot, rate, dividend, volatility } = model;
  const times = [0, 92, 182, 273, 365, 457, 548, 639, 731].map((days) => days / 365);
  // Cells of the log performance, with both barriers on their edges.
  const width = Math.log(0.7 / 0.6) / 30;
  const cells = Array.from({ length: 800 }, (_, i) => Math.log(0.6) + (i - 299.5) * width);
  let values = cells.map((x) => (x < Math.log(0.6) ? 1000 * Math.exp(x) : 1000));
  for (let date = 8; date > 0; date--) {
    const dt = times[date] - times[date - 1];
    const [drift, variance] = [(rate - dividend - volatility ** 2 / 2) * dt, volatility ** 2 * dt];
    const held = values.map(
      (value, i) =>
        (date >= 2 && date <= 7 ? Math.min(value, 1000) : value) +
        (cells[i] > Math.log(0.7) ? 22.5 : 0),
    );
    const weight = (Math.exp(-rate * dt) * width) / Math.sqrt(2 * Math.PI * variance);
    const density = (move: number) => weight * Math.exp(-((move - drift) ** 2) / (2 * variance));
    values = (date > 1 ? cells : [Math.log(spot / 4000)]).map((from) =>
      cells.reduce((sum, to, i) => sum + held[i] * density(to - from), 0),
    );
  }
  expectEstimate(await price({ today, model, payoff, tolerance }), values[0], 0.26, 0.2);
});

test('a Bermudan put as a script has the price and the Greeks of a lattice', async () => {
  const start = { ...model, spot: 38 };
  const { value, delta, gamma } = lattice(start, put);
  const result = await greeks({
    model: start,
    payoff: script([holder]),
    greeks: ['delta', 'gamma'],
  });
  expectEstimate(result, value, 0.005, 0.001 * value);
  expectEstimate(result.greeks.delta, delta, 0.01, 0.01);
  expectEstimate(result.greeks.gamma, gamma, 0.1 * gamma, 0.03 * gamma);
});

test('a right keeps what earlier events owe, drops later ones, and pays when it says', async () => {
  const events = [
    { at: [0.5], paidAt: [2], do: 'pay(3)' },
    { at: [0.25, 0.5], by: 'issuer', exercise: 'x', with: { x: [90, 20] }, paidAt: [0.3, 0.75] },
    { at: [0.5, 1], do: 'pay(50)' },
  ];
  const { value } = await price({ model, payoff: script(events), paths: 256 });
  expect(value).toBeCloseTo(3 * Math.exp(-0.06 * 2) + 20 * Math.exp(-0.06 * 0.75), 10);
});

test('a right may be used today, and two parties leave no bound', async () => {
  const call = (amount: number) => ({ at: [0], by: 'issuer', exercise: `${amount}` });
  const job = (amount: number) => ({ model, payoff: script([call(amount), holder]), paths: 8192 });
  const called = await price(job(4));
  expect([called.value, called.stdError, called.bound]).toEqual([4, 0, undefined]);
  expectEstimate(await price(job(5)), lattice(model, put).value, 0.02, 0.01);
  expect(await failure(() => americanBounds(job(5)))).toMatchObject({ path: 'payoff.events' });
});

const note = (worst: string) =>
  script(
    [
      { at: 3, do: `missed += 4; if (${worst} > 0.8) { pay(missed); missed = 0 }` },
      { at: 3, by: 'issuer', if: 't < 1', exercise: '100' },
      { at: [1], do: `pay(${worst} < 0.7 ? 100 * ${worst} : 100)` },
    ],
    { state: { missed: 0 } },
  );

test('the cash flows of a callable note add up, and it ends once', async () => {
  const { estimate, rows } = await cashFlows({
    model: heston,
    payoff: note('S / 100'),
    paths: 4096,
  });
  expect(rows.reduce((sum, { value }) => sum + value, 0)).toBeCloseTo(estimate.value, 8);
  const endings = rows.filter(({ event }) => event > 0).map(({ probability }) => probability);
  expect(endings.reduce((sum, chance) => sum + chance)).toBeCloseTo(1, 10);
  expect(endings[0]).toBeGreaterThan(0.1);
});

test('a right that is past was not used', async () => {
  const events = [
    { at: ['2026-07-01', '2027-01-01'], by: 'issuer', exercise: '100' },
    { at: ['2027-07-01'], do: 'pay(200)' },
  ];
  const payoff = script(events, { maturity: '2027-07-01' });
  const { value } = await price({ today: '2026-10-01', history: {}, model, payoff, paths: 256 });
  expect(value).toBeCloseTo(100 * Math.exp((-0.06 * 92) / 365), 10);
});

test.each([
  [heston, 'S / 100'],
  [assets(2), 'min(S[0] / 90, S[1] / 105)'],
])('the engines agree on a callable note: %#', (model, worst) =>
  expectParity({ model, payoff: note(worst), paths: 2048, steps: 6 }),
);

test.each([
  [{ by: 'bank' }, 'payoff.events[0].by'],
  [{ exercise: undefined }, 'payoff.events[0].exercise'],
  [{ exercise: 'pay(1); 2' }, 'payoff.events[0].exercise'],
  [{ if: 'n = 1; n' }, 'payoff.events[0].if'],
])('refuses %j', async (change, path) => {
  const payoff = script([{ ...holder, ...change }], { state: { n: 0 } });
  expect(await failure(() => price({ model, payoff }))).toMatchObject({ path });
});
