import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, price, priceBook, scenarios } from '../../src/index.js';
import { payoffs } from '../pricing/payoffs.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';

const job = { model: blackScholes, payoff: call, paths: 4096 };
const spots = (factors: number[]) => factors.map((times) => ({ 'model.spot': { times } }));
const pair = {
  kind: 'multi-black-scholes',
  rate: { times: [0.5, 1], values: [0.01, 0.03] },
  assets: [100, 50].map((spot) => ({ spot, volatility: 0.2 })),
  correlation: [
    [1, 0.25],
    [0.25, 1],
  ],
};
const basket = { ...call, kind: 'basket', of: 'sum', strike: 150 };

describe('a row is the price of its model alone', () => {
  const american = { ...call, kind: 'american', type: 'put', exercises: 4 };
  test.each([
    ['plain', heston, call, 'none'],
    [
      'with controls',
      blackScholes,
      payoffs.asian,
      { controls: ['geometric-asian'], antithetic: true },
    ],
    ['with its own drift', blackScholes, { ...call, strike: 150 }, 'auto'],
    ['conditioned', heston, payoffs.digital, 'auto'],
    ['with its own exercise rule', blackScholes, american, 'auto'],
  ])('%s', async (_, model, payoff, varianceReduction) => {
    const given = { model, payoff, paths: 5000, steps: 12, seed: 3, varianceReduction };
    const { base, rows } = await scenarios({ ...given, scenarios: spots([0.75, 1, 1.5]) });
    expect(base.value).toBe((await price(given)).value);
    for (const [i, spot] of [75, 100, 150].entries()) {
      const { value, stdError } = await price({ ...given, model: { ...model, spot } });
      expect(rows[i].value).toBeCloseTo(value, 10);
      expect(rows[i].stdError).toBeCloseTo(stdError, 10);
      expect(rows[i].change).toBe(rows[i].value - base.value);
    }
    expect(rows[1]).toMatchObject({ change: 0, changeStdError: 0, warnings: base.warnings });
  });

  test.each(['none', 'auto'])('or the total of its book, with %s', async (varianceReduction) => {
    const book = {
      model: heston,
      payoffs: [call, payoffs.asian],
      paths: 2048,
      steps: 12,
      varianceReduction,
    };
    const { rows } = await scenarios({ ...book, scenarios: [{ 'model.v0': 0.09 }] });
    const { total } = await priceBook({ ...book, model: { ...heston, v0: 0.09 } });
    expect(rows[0].value).toBeCloseTo(total.value, 10);
    expect(rows[0].stdError).toBeCloseTo(total.stdError, 10);
  });

  test('whatever other scenarios run with it, in however many passes', async () => {
    const all = spots(Array.from({ length: 150 }, (_, i) => 0.8 + i / 400));
    const small = { ...job, paths: 500 };
    const { rows } = await scenarios({ ...small, scenarios: all });
    const some = fc.shuffledSubarray([...all.keys()], { maxLength: 4 });
    const property = fc.asyncProperty(some, async (indices) => {
      const few = await scenarios({ ...small, scenarios: indices.map((i) => all[i]) });
      expect(few.rows).toEqual(indices.map((i) => rows[i]));
    });
    await fc.assert(property, { seed: 1, numRuns: 10 });
  });
});

test('moves reach every index, whole curves, and each correlation once', async () => {
  const given = { model: pair, payoff: basket, paths: 1000, varianceReduction: 'none' };
  const scenario = {
    'model.assets[*].spot': { times: 2 },
    'model.assets[1].spot': { add: -10 },
    'model.rate': { times: 2 },
    'model.correlation[*][*]': { add: 0.25 },
  };
  const model = {
    ...pair,
    rate: { ...pair.rate, values: [0.02, 0.06] },
    assets: [200, 90].map((spot) => ({ spot, volatility: 0.2 })),
    correlation: [
      [1, 0.5],
      [0.5, 1],
    ],
  };
  const { rows } = await scenarios({ ...given, scenarios: [scenario] });
  expect(rows[0].value).toBeCloseTo((await price({ ...given, model })).value, 10);
});

test.each(['none', 'auto', { controls: ['underlying'] }])(
  'the error of a change covers, and is far below that of two prices, with %j',
  async (varianceReduction) => {
    const moved = { model: { ...blackScholes, volatility: 0.21 }, payoff: call };
    const truth = analytic(moved) - analytic({ model: blackScholes, payoff: call });
    let squares = 0;
    for (let seed = 0; seed < 60; seed++) {
      const scenario = { 'model.volatility': { add: 0.01 } };
      const [row] = (await scenarios({ ...job, seed, varianceReduction, scenarios: [scenario] }))
        .rows;
      expect(row.changeStdError).toBeLessThan(row.stdError / 4);
      squares += ((row.change - truth) / row.changeStdError) ** 2;
    }
    // The mean of 60 squared normals has a standard deviation of 0.18.
    expect(Math.abs(squares / 60 - 1)).toBeLessThan(0.6);
  },
);

test('the grid serves a scenario that needs more steps, or other dates', async () => {
  const calm = { ...heston, xi: 0 };
  const { base, rows } = await scenarios({ ...job, model: calm, scenarios: [{ 'model.xi': 0.6 }] });
  expect(base.steps).toBeGreaterThanOrEqual((await price({ ...job, model: heston })).steps);
  expectEstimate(rows[0], analytic({ model: heston, payoff: call }), 0.05, 0.01);

  const paying = (time: number) => ({ ...blackScholes, cashDividends: [{ time, amount: 20 }] });
  const later = [{ 'model.cashDividends[0].time': 0.9 }];
  const [row] = (await scenarios({ ...job, model: paying(0.1), scenarios: later })).rows;
  const alone = await price({ ...job, model: paying(0.9), paths: 2 ** 16 });
  expectEstimate(row, alone.value, 0.05, 4 * alone.stdError);
});

test("a tolerance holds the base, and a control of the user's serves it alone", async () => {
  const near = { ...call, strike: 101 };
  const controls = [{ payoff: near, value: analytic({ model: blackScholes, payoff: near }) }];
  const given = {
    model: blackScholes,
    payoff: call,
    tolerance: 0.005,
    varianceReduction: { controls },
  };
  const { base, rows } = await scenarios({ ...given, scenarios: spots([1.2]) });
  expect(base.interval[1] - base.value).toBeLessThanOrEqual(0.005);
  expectEstimate(rows[0], analytic({ model: { ...blackScholes, spot: 120 }, payoff: call }), 0.3);
});

test('a change that few paths saw has a warning', async () => {
  const digital = {
    ...job,
    payoff: { ...payoffs.digital, pays: 'cash' },
    varianceReduction: 'none',
  };
  const { rows } = await scenarios({ ...digital, scenarios: spots([1 + 1e-9, 1.001, 1.1]) });
  expect(rows.map(({ warnings }) => warnings[0]?.code)).toEqual([
    'few-hits',
    'few-hits',
    undefined,
  ]);
});

test('the engines agree, and progress rises', async () => {
  const given = {
    model: heston,
    payoff: call,
    paths: 2048,
    steps: 4,
    scenarios: spots([0.9, 1.1]),
  };
  const fractions: number[] = [];
  const native = await scenarios(given, { onProgress: ({ fraction }) => fractions.push(fraction) });
  const reference = await scenarios(given, { engine: 'reference' });
  for (const [i, row] of native.rows.entries()) {
    expect(reference.rows[i].change).toBeCloseTo(row.change, 9);
    expect(reference.rows[i].changeStdError).toBeCloseTo(row.changeStdError, 9);
  }
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test.each([
  [{ 'model.volatility': { add: -0.3 } }, 'scenarios[1].model.volatility', 'must be at least 0'],
  [{ 'model.spto': 1 }, 'scenarios[1].model.spto', 'did you mean "model.spot"'],
  [{ 'payoff.strike': 1 }, 'scenarios[1].payoff.strike', 'not a numeric field of the model'],
  [{ 'model.spot': 'high' }, 'scenarios[1].model.spot', '{ add: number }'],
  [{ 'model.spot': { times: '2' } }, 'scenarios[1].model.spot.times', 'a finite number'],
  [{ 'model.spot': { time: 2 } }, 'scenarios[1].model.spot.time', 'did you mean "times"'],
  [[], 'scenarios[1]', 'must be an object'],
])('%j is refused by its index and field', async (scenario, path, words) => {
  const error = await failure(() => scenarios({ ...job, scenarios: [{}, scenario] }));
  expect(error).toMatchObject({
    code: 'INVALID_INPUT',
    path,
    message: expect.stringContaining(words),
  });
  expect(error.message.startsWith(path)).toBe(true);
});

test('the scenario whose paths fail is named', async () => {
  const payoff = { kind: 'script', maturity: 1, events: [{ at: 1, do: 'pay(log(S - 10))' }] };
  const error = await failure(() =>
    scenarios({ ...job, payoff, scenarios: spots([1, 2, 0.1, 1]) }),
  );
  expect(error).toMatchObject({ code: 'NUMERICAL', path: 'scenarios[2].payoff.events[0].do' });
});
