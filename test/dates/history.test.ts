import { expect, test } from 'vitest';
import { cashFlows, priceSync, simulate } from '../../src/index.js';
import { expectParity, failure, blackScholes as model } from '../support.js';

const day = (n) => new Date(Date.UTC(2027, 0, 1 + n)).toISOString().slice(0, 10);
const settings = { paths: 512, varianceReduction: 'none' };
const at = [10, 20, 30, 40];
const levels = [130, 125, 120, 0];
const noteOn = (dates, state) => ({
  kind: 'script',
  maturity: day(40),
  state,
  events: [
    {
      at: dates.map(day),
      paidAt: dates.map((n) => day(n + 3)),
      with: { level: dates.map((n) => levels[at.indexOf(n)]) },
      do: 'if (alive) { due += 2; if (S >= 100) { pay(due); due = 0 } if (S >= level) { pay(100); alive = 0 } }',
    },
  ],
});
const note = noteOn(at, { alive: 1, due: 0 });

test("each day of a note's life agrees with a fresh job whose state is set by hand", async () => {
  const spots = (await simulate({ model, maturity: 1, at: 45, paths: 1 })).values.S;
  const history = Object.fromEntries([...spots].map((S, n) => [day(n), { S }]));
  const state = { alive: 1, due: 0 };
  let owed = { amount: 0, on: 0 };
  for (let n = 0; n <= 44; n++) {
    const job = { ...settings, today: day(n), model: { ...model, spot: spots[n] } };
    const rest = noteOn(
      at.filter((date) => date >= n),
      state,
    );
    const fresh = n > 40 ? 0 : priceSync({ ...job, payoff: rest }).value;
    const unpaid = owed.on >= n ? owed.amount * Math.exp((-0.05 * (owed.on - n)) / 365) : 0;
    const { value } = priceSync({ ...job, history, payoff: note });
    expect(value, day(n)).toBeCloseTo(fresh + unpaid, 9);
    if (n === 44) expect(value).toBe(0);
    if (!at.includes(n) || !state.alive) continue;
    state.due += 2;
    state.alive = Number(spots[n] < levels[at.indexOf(n)]);
    owed = { amount: (spots[n] >= 100 ? state.due : 0) + (state.alive ? 0 : 100), on: n + 3 };
    if (spots[n] >= 100) state.due = 0;
  }
});

const history = { [day(10)]: { S: 88 }, [day(20)]: { S: 104 } };
const seasoned = { ...settings, model, today: day(22), history };
const terms = { type: 'call', strike: 95, maturity: day(40) };
const [all, left] = [at.map(day), [day(30), day(40)]];
const asian = { ...terms, kind: 'asian', average: 'arithmetic' };
const barrier = { ...terms, kind: 'barrier', barrier: 90, monitoring: all };
const plain = { ...terms, kind: 'european' };
const cash = (amount) => ({
  kind: 'script',
  maturity: day(40),
  events: [{ at: 1, do: `pay(${amount})` }],
});

test.each([
  [
    { ...asian, fixings: all },
    { ...asian, fixings: left, pastFixings: [88, 104] },
  ],
  [{ ...barrier, knock: 'down-in' }, plain],
  [{ ...barrier, knock: 'down-out' }, cash(0)],
  [
    { ...terms, kind: 'lookback', monitoring: all },
    { ...terms, kind: 'lookback', monitoring: left, pastExtreme: 104 },
  ],
  [{ kind: 'touch', barrier: 90, direction: 'down', monitoring: all, maturity: day(40) }, cash(1)],
  [
    { kind: 'forward-start', type: 'call', start: day(10), moneyness: 1, maturity: day(40) },
    { ...plain, strike: 88 },
  ],
  [{ ...plain, maturity: day(20), paidAt: day(40) }, cash(9)],
  [
    {
      ...cash('7 * hit'),
      state: { hit: 0 },
      events: [{ barrier: { below: 90 }, from: day(0), do: 'hit += 1' }, ...cash('7 * hit').events],
    },
    cash(7),
  ],
])('a seasoned payoff %# is the one that is left', (payoff, fresh) => {
  expect(priceSync({ ...seasoned, payoff }).value).toBeCloseTo(
    priceSync({ ...seasoned, payoff: fresh }).value,
    9,
  );
});

test.each([
  'pay(max(S - 1, 0))',
  'pay(max(0, S))',
  'pay(min(1, S))',
  'pay(min(S, 1))',
  'if (S > 1) pay(1)',
])('a missing fixing is named for %s', async (text) => {
  const payoff = { kind: 'script', maturity: 1, events: [{ at: [day(11)], do: text }] };
  const { message } = await failure(() => priceSync({ ...seasoned, payoff }));
  expect(message).toBe('history needs the fixing of S on 2027-01-12');
});

test.each([
  {},
  { varianceReduction: 'auto' },
  { varianceReduction: { controls: ['underlying'], antithetic: true } },
  { paths: undefined, tolerance: 0.05 },
])('cash flows add up to the price, with %j', async (more) => {
  const job = { ...seasoned, payoff: note, ...more };
  const { value } = priceSync(job);
  const { estimate, rows } = await cashFlows(job);
  expect(estimate.value).toBeCloseTo(value, 9);
  expect(rows.reduce((sum, row) => sum + row.value, 0)).toBeCloseTo(value, 9);
  expect(rows.map(({ date }) => date)).toEqual([day(20), ...left]);
  expect(rows[0].probability).toBe(1);
  expect(Math.abs(rows[1].probability - 0.507)).toBeLessThan(0.1);
});

test('both engines agree on a seasoned note', () => expectParity({ ...seasoned, payoff: note }));
