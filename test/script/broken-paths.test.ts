import { describe, expect, test } from 'vitest';
import { price, priceBook, simulate } from '../../src/index.js';
import { blackScholes, call, failure } from '../support.js';
import { oneEvent, plainPrice, SCHEMES, scalarSde } from './support.js';

describe('a NaN that is not used does no harm', () => {
  test.each([
    'if (S > 100) pay(sqrt(S - 100) ** 2)',
    'pay(S > 100 ? exp(log(S - 100)) : 0)',
    'let root = sqrt(S - 100); if (S <= 100) {} else pay(root * root)',
    'if (S > 100 && sqrt(S - 100) > 0) pay(S - 100)',
    'if (S > 100) { if (sqrt(S - 100) > 0) pay(S - 100) }',
    'x = sqrt(S - 100); if (S <= 100) x = 0; pay(x * x)',
    'if (S < 0) pay(0 / 0); pay(max(S - 100, log(0), 0))',
  ])('%s', (text) => {
    const { value } = plainPrice(oneEvent(text, { state: { x: 0 } }));
    expect(value).toBeCloseTo(plainPrice(call).value, 11);
  });
});

describe.each(['native', 'reference'])('a broken path on %s says where', (engine) => {
  const broken = (job) => failure(() => price({ paths: 512, ...job }, { engine }));

  test.each([
    ['pay(1);\npay(log(S - 100))', 'pays NaN or an infinite amount at line 2, column 1'],
    ['pay(1 / (S - S))', 'pays NaN'],
    ['pay(0 / 0)', 'pays NaN'],
    ['pay(0 * sqrt(-S))', 'pays NaN'],
    ['pay(max(0, sqrt(-S)))', 'pays NaN'],
    ['pay(sqrt(-S) > 0)', 'pays NaN'],
    ['pay(sqrt(-S) ? 1 : 1)', 'pays NaN'],
    ['let a; pay(a)', 'pays NaN'],
    ['if (log(S - 100) > 0) pay(1)', 'tests a condition that is NaN at line 1, column 5'],
    ['x = sqrt(S - 100)', 'makes the state "x" NaN or infinite'],
    ['x = exp(10 * S); pay(x > 0)', 'makes the state "x" NaN or infinite'],
  ])('%j', async (text, words) => {
    const events = [
      { at: 4, do: 'x = 0' },
      { at: [0.5, 0.75], do: text },
    ];
    const error = await broken({
      model: blackScholes,
      payoff: oneEvent('', { events, state: { x: 0 } }),
    });
    expect(error).toMatchObject({ code: 'NUMERICAL', path: 'payoff.events[1].do' });
    expect(error.message).toContain(`at t = 0.5, payoff.events[1].do ${words}`);
  });

  const model = {
    kind: 'sde',
    state: {
      X: { initial: 100, drift: '0', diffusion: '1' },
      Y: { initial: 0, drift: '0', diffusion: 't < 0.5 ? 1 : 1 / (X - X)' },
    },
  };
  const payoffs = [call, { ...call, kind: 'digital', pays: 'cash' }, oneEvent('pay(Y > 0)')];

  test.each(SCHEMES)('in a state under %s, whatever the payoff makes of it', async (scheme) => {
    for (const payoff of payoffs) {
      const error = await broken({ model, payoff, scheme, steps: 4 });
      expect(error).toMatchObject({ code: 'NUMERICAL', path: 'model.state.Y' });
      expect(error.message).toContain('at t = 0.75');
    }
  });
});

test.each([
  'none',
  { antithetic: true },
  { sampling: 'sobol' },
  { sampling: 'stratified', allocation: 'optimal' },
  { importance: true },
  { momentMatching: true, controls: ['underlying'] },
])('a broken path is found under %o', async (varianceReduction) => {
  const job = { model: blackScholes, payoff: oneEvent('pay(sqrt(200 - S))'), varianceReduction };
  const error = await failure(() => price({ ...job, paths: 2 ** 15 }));
  expect(error).toMatchObject({ code: 'NUMERICAL', path: 'payoff.events[0].do' });
});

test('one broken path in a million is found', async () => {
  const job = { paths: 2 ** 23 };
  const error = await failure(() => plainPrice(oneEvent('pay(sqrt(270 - S))'), blackScholes, job));
  expect(error.path).toBe('payoff.events[0].do');
});

test('a book names the payoff at fault, and a tolerance run stops', async () => {
  const payoffs = [call, oneEvent('pay(log(S - 100))')];
  const error = await failure(() => priceBook({ model: blackScholes, payoffs, tolerance: 1e-9 }));
  expect(error).toMatchObject({ code: 'NUMERICAL', path: 'payoffs[1].events[0].do' });
});

test.each([
  ['a state that explodes under a put', scalarSde(10, 'X ** 2', '0.1')],
  ['a state that explodes with no noise', scalarSde(10, 'X ** 2', '0')],
  ['a NaN that a coefficient compares', scalarSde(0, 'log(X) > 0 ? 1 : 0', '1')],
  [
    'a NaN that a coefficient branches on',
    scalarSde(0, 'let a = 0; if (log(X) > 0) a = 1; a', '1'),
  ],
])('%s is an error, in a price and in a simulation', async (_, model) => {
  const error = await failure(() => plainPrice({ ...call, type: 'put' }, model));
  expect(error).toMatchObject({ code: 'NUMERICAL', path: 'model.state.X' });
  expect((await failure(() => simulate({ model, maturity: 1, paths: 16 }))).code).toBe('NUMERICAL');
});

test('finite payments whose variance overflows are an error too', async () => {
  expect((await failure(() => plainPrice(oneEvent('pay(1e200 * S)')))).code).toBe('NUMERICAL');
});
