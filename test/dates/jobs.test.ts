import { afterEach, expect, test, vi } from 'vitest';
import * as pathwise from '../../src/index.js';
import { blackScholes, call, failure } from '../support.js';

const functions = { ...pathwise };
const { analytic, priceSync } = pathwise;
const today = '2027-01-04';
const inYears = (date) => (Date.parse(date) - Date.parse(today)) / 86_400_000 / 365;
const run = { threads: 1 };

/** The same job in years, by a reckoning of its own. */
function undated({ today: _, ...job }) {
  const text = JSON.stringify(job).replace(/"(\d{4}-[^"]+)"/g, (_, date) => inYears(date));
  return JSON.parse(text);
}

const curve = { times: ['2027-07-01', 2], values: [0.02, 0.03] };
const model = { ...blackScholes, rate: curve };
const maturity = '2028-03-01';
const payoff = { ...call, maturity };
const paths = 512;
const fixings = ['2027-06-01', 0.7, '2028-02-29T12:00:00Z'];
const asian = { ...payoff, kind: 'asian', average: 'arithmetic', fixings };
const surface = { times: [today, maturity], spots: [100], volatilities: [[0.2], [0.3]] };
const cashDividends = [{ time: '2027-05-03', amount: 2 }];

test.each([
  ['price', { model: { ...model, cashDividends }, payoff: asian, paths }],
  ['price', { model: { kind: 'local-volatility', spot: 100, rate: 0, surface }, payoff, paths }],
  ['priceBook', { model, payoffs: [payoff, asian], paths }],
  ['greeks', { model, payoff: asian, paths, greeks: ['delta', 'theta'] }],
  ['multilevel', { model, payoff: asian, rmse: 0.5 }],
  ['americanBounds', { model, payoff: { ...payoff, kind: 'american', exercises: fixings }, paths }],
  ['simulate', { model, maturity, at: fixings, paths: 2 }],
  ['convergence', { model, maturity, scheme: 'euler', steps: [2, 4], paths }],
  ['compareSchemes', { model, payoff, schemes: ['euler'], steps: [2], paths }],
  ['analytic', { model, payoff }],
  [
    'impliedVolatility',
    { model: { kind: 'black-scholes', spot: 100, rate: curve }, payoff, price: 9 },
  ],
])('%s counts actual days over 365', async (name, job) => {
  const timeless = (result) => JSON.stringify(result).replace(/"elapsedMs":[^,}]+/g, '');
  const dated = await functions[name]({ today, ...job }, run);
  expect(timeless(dated)).toBe(timeless(await functions[name](undated(job), run)));
});

test('moments takes today after the time', () => {
  const inDates = pathwise.moments(blackScholes, maturity, today);
  expect(inDates).toEqual(pathwise.moments(blackScholes, inYears(maturity)));
});

test('a rule stands for its dates', () => {
  const rule = { from: '2027-04-05', to: '2027-10-05', every: '3M', calendar: 'NYSE' };
  const value = (fixings) =>
    priceSync({ today, model, payoff: { ...asian, fixings }, paths }).value;
  expect(value(rule)).toBe(value(['2027-04-05', '2027-07-06', '2027-10-05']));
});

test('a dividend before today has been paid', () => {
  const paid = { ...blackScholes, cashDividends: [{ time: '2026-12-01', amount: 5 }] };
  expect(analytic({ today, model: paid, payoff })).toBe(
    analytic({ today, model: blackScholes, payoff }),
  );
});

afterEach(() => vi.unstubAllEnvs());

test.each(['UTC', 'America/New_York', 'Pacific/Kiritimati', 'Australia/Lord_Howe'])(
  'in the time zone %s, only an offset counts',
  (zone) => {
    vi.stubEnv('TZ', zone);
    const times = async (today, at) =>
      [
        ...(await pathwise.simulate({ today, model: blackScholes, maturity: 1, at, paths: 1 }))
          .times,
      ].map((time) => Number((time * 365).toFixed(9)));
    return Promise.all([
      expect(
        times(today, { from: '2027-03-12', to: '2027-03-16', every: 'business-day' }),
      ).resolves.toEqual([0, 67, 70, 71]),
      expect(
        times('2027-01-04T07:00-05:00', [today, '2027-01-05T05:30:00+05:30', '2027-01-06']),
      ).resolves.toEqual([0, 0.5, 1.5]),
    ]);
  },
);

const rule = { from: '2027-02-01', to: '2027-12-01', every: '1M' };

test.each([
  [{ today }, { maturity: '02/03/2027' }, 'payoff.maturity', 'YYYY-MM-DD'],
  [{ today }, { maturity: '2027-02-29' }, 'payoff.maturity', 'a date that exists'],
  [{ today }, { maturity: '2027-13-01' }, 'payoff.maturity', 'a date that exists'],
  [{ today }, { maturity: '2028-03-01T16:00' }, 'payoff.maturity', 'with an offset'],
  [{ today }, { maturity: '2028-03-01T25:00Z' }, 'payoff.maturity', 'a date that exists'],
  [{ today }, { maturity: new Date(0) }, 'payoff.maturity', 'YYYY-MM-DD'],
  [{}, { maturity, fixings: 2 }, 'payoff.maturity', '`today`'],
  [{}, { maturity: 1, fixings: [0.5, today] }, 'payoff.fixings[1]', '`today`'],
  [{}, { maturity: 1, fixings: rule }, 'payoff.fixings.from', '`today`'],
  [{ today: '4 Jan 2027' }, {}, 'today', 'YYYY-MM-DD'],
  [{ today: 0 }, {}, 'today', 'YYYY-MM-DD'],
  [{ today }, { fixings: { ...rule, to: '2027-01-31' } }, 'payoff.fixings.to', 'on or after'],
  [{ today }, { fixings: { ...rule, every: '0M' } }, 'payoff.fixings.every', '"3M"'],
  [{ today }, { fixings: { ...rule, calendar: 'LSE' } }, 'payoff.fixings.calendar', 'NYSE'],
  [{ today }, { fixings: { ...rule, rol: 'none' } }, 'payoff.fixings.rol', 'did you mean "roll"'],
  [
    { today },
    { fixings: { ...rule, to: '9999-01-01', every: '1D' } },
    'payoff.fixings.to',
    'limit',
  ],
  [{ today: '2027-08-02', model }, {}, 'model.rate.times[0]', 'today, 2027-08-02, or later'],
])('refuses %j with %j', async (job, terms, path, words) => {
  const error = await failure(() =>
    priceSync({ model: blackScholes, ...job, payoff: { ...asian, ...terms } }),
  );
  expect(error.path).toBe(path);
  expect(error.message).toContain(words);
});
