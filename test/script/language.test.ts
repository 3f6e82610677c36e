import { describe, expect, test } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { price } from '../../src/index.js';
import { jobSchema } from '../../src/jobs/job.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { priceTask } from '../../src/jobs/pricing/price.js';
import { blackScholes, call, expectParity, heston } from '../support.js';
import { oneEvent, plainPrice, scalarSde, still } from './support.js';

function script(state: Record<string, number>, ...events: [number | number[], string][]) {
  return {
    kind: 'script',
    maturity: 1,
    state,
    events: events.map(([at, text]) => ({ at, do: text })),
  };
}

describe('a script equals the built-in payoff on the same paths', () => {
  const assets = {
    kind: 'multi-black-scholes',
    rate: 0.05,
    assets: [
      { spot: 100, volatility: 0.2 },
      { spot: 90, volatility: 0.3 },
    ],
    correlation: [
      [1, 0.4],
      [0.4, 1],
    ],
  };
  const asian = { ...call, kind: 'asian', fixings: 12 };
  const single = [
    [call, oneEvent('pay(max(S - 100, 0))')],
    [{ ...call, quantity: -3 }, oneEvent('if (S > 100) pay(S - 100)', { quantity: -3 })],
    [{ ...call, kind: 'digital', pays: 'asset' }, oneEvent('pay(S > 100 ? S : 0)')],
    [
      { ...asian, average: 'arithmetic' },
      script({ sum: 0 }, [12, 'sum += S'], [1, 'pay(max(sum / 12 - 100, 0))']),
    ],
    [
      { ...asian, average: 'geometric' },
      script({ g: 1 }, [12, 'g *= S ** (1 / 12)'], [1, 'pay(max(g - 100, 0))']),
    ],
    [
      { ...call, kind: 'barrier', knock: 'down-out', barrier: 90, monitoring: 12, rebate: 2 },
      script(
        { alive: 1 },
        [12, 'if (alive && S <= 90) { pay(2); alive = 0 }'],
        [1, 'pay(alive * max(S - 100, 0))'],
      ),
    ],
    [
      { ...call, kind: 'lookback', strike: 'floating', monitoring: 12 },
      script({ min: 100 }, [12, 'min = Math.min(min, S)'], [1, 'pay(S - min)']),
    ],
  ];
  const cases = [
    ...[blackScholes, heston].flatMap((model) => single.map((pair) => [...pair, model])),
    [{ ...call, kind: 'spread', strike: 5 }, oneEvent('pay(max(S[0] - S[1] - 5, 0))'), assets],
    [{ ...call, kind: 'basket', of: 'max' }, oneEvent('pay(max(S[0], S[1], 100) - 100)'), assets],
  ];
  test.each(cases)('%o', async (builtIn, written, model) => {
    const [expected, actual] = [builtIn, written].map((payoff) => plainPrice(payoff, model));
    expect(Math.abs(actual.value / expected.value - 1)).toBeLessThan(1e-12);
    expect(Math.abs(actual.stdError / expected.stdError - 1)).toBeLessThan(1e-12);
    await expectParity({ model, payoff: written, paths: 256, varianceReduction: 'none' });
  });
});

describe('the language', () => {
  test.each([
    ['pay(2 ** 3 ** 2)', 512],
    ['pay(1 + 2 * 3 - 4 / 8)', 6.5],
    ['pay(0 || 7); pay(3 && 20); pay(!5); pay(+true)', 28],
    ['// a note\nlet a = 1, b = 2 /* and another */\na -= b\na *= 3\na /= 2\npay(a)', -1.5],
    ['let a; if (S > 50) a = 1; else a = 2; pay(a)', 1],
    ['if (S < 50) pay(1); else if (S < 150) pay(2); else pay(3)', 2],
    ['{ const a = 1; pay(a) } { let a = 2; pay(a) }', 3],
    ['pay(cos(Math.PI) + log(Math.E) + 1_000 + 0x10)', 1016],
    ['let σ = 2, yield = 3; pay(σ * yield)', 6],
    ['', 0],
  ])('%j pays %d', (text, value) => {
    expect(plainPrice(oneEvent(text), still).value).toBe(value);
  });

  test('runs events by time, and in their listed order at one time', () => {
    const digit = (d: number) => `n = 10 * n + ${d}`;
    const payoff = script(
      { n: 0 },
      [[1, 0.3], digit(1)],
      [[0.1 + 0.2, 0], digit(2)],
      [[0.3, 0.3], digit(3)],
      [[], digit(4)],
      [1, 'pay(n)'],
    );
    expect(plainPrice(payoff, still).value).toBe(212331);
  });

  test('discounts each payment from its own time', () => {
    const { value, stdError } = plainPrice(script({}, [[0, 0.5], 'pay(1)']));
    expect(value).toBeCloseTo(1 + Math.exp(-0.025), 14);
    expect(stdError).toBe(0);
  });

  test('gives t its round value where a count of dates would miss it by rounding', () => {
    const payoff = { ...script({}, [49, 'if (t == 1) pay(1)']), maturity: 49 };
    expect(plainPrice(payoff, still).value).toBe(1);
  });

  test('rounds as JavaScript does in a script that compares', () => {
    // Rounded once, 10 × 0.1 - 1 is above zero.
    const payoff = oneEvent('let n = S > 0 ? 10 : 0; pay(n * 0.1 + -1 == 0)');
    expect(plainPrice(payoff, { ...blackScholes, rate: 0 }).value).toBe(1);
  });

  test('costs a running sum no operation that the built-in average lacks', () => {
    const cost = (payoff) => {
      const job = { model: blackScholes, payoff, varianceReduction: 'none' };
      return priceTask(job).work.next().value.program.cost;
    };
    const written = script({ sum: 0 }, [252, 'sum += S'], [1, 'pay(max(sum / 252 - 100, 0))']);
    const builtIn = { ...call, kind: 'asian', average: 'arithmetic', fixings: 252 };
    expect(cost(written) / cost(builtIn)).toBeLessThan(1.01);
  });

  test('runs every event at once when the maturity is zero', () => {
    const payoff = { ...script({}, [3, 'pay(S)']), maturity: 0 };
    expect(plainPrice(payoff, heston).value).toBe(300);
  });

  // The state is not known while tracing, so these run in the kernels.
  test.each([
    ...[-30, -0.3, -0.0099, 1e-9, 0.0101, 800].map((x) => ['tanh(X)', x, Math.tanh(x)]),
    ['X ** 3', -2, -8],
    ['X ** -2', -2, 0.25],
    ['X ** 0.7', 0, 0],
    ['X ** X', 0, 1],
    ['X ** X', -3, -1 / 27],
    ['(-1) ** X', 4, 1],
    ['X ** 2001', -1, -1],
    ['exp(-1 / X)', 0, 0],
  ])('%s at %d is %d', (formula, x, value) => {
    const model = scalarSde(x, '0', '0 * sin(X) + max(X - 1000, 0)');
    const paid = plainPrice(oneEvent(`pay(${formula})`), model, { steps: 1 }).value;
    expect(Math.abs(paid - value)).toBeLessThanOrEqual(2e-14 * Math.abs(value));
  });
});

describe('what a script says of itself', () => {
  const contract = (payoff, model = blackScholes) =>
    bookOf(parse(jobSchema, { model, payoff })).positions[0].contract;

  test.each([
    ['pay(max(S - 100, 0))', false, false],
    ['pay(-abs(S - 100))', false, false],
    ['pay(S - 100)', false, true],
    ['n += 1; if (t > 0.5 && n < 3) pay(S)', false, false],
    ['pay(S > 100)', true, false],
    ['if (n) pay(1); n = max(S - 100, 0)', true, false],
    ['pay(n); n -= 1', false, true],
  ])('%s: discontinuous %s, signed %s', (text, discontinuous, signed) => {
    expect(contract(script({ n: 1 }, [4, text]))).toMatchObject({ discontinuous, signed });
  });

  test.each([
    ['if (S > 100 && t >= 0.5) pay(1)', true],
    ['if (n > 0.5) pay(1); n = t', true],
    ['if (S > 100 * (1 + t)) pay(t)', false],
    ['if (n > t) pay(1); n = S', false],
  ])('%s: dated %s', (text, dated) => {
    expect(contract(script({ n: 1 }, [4, text])).time === 'tested').toBe(dated);
  });

  test.each([
    ['pay(max(S - 100, 0))', true],
    ['pay(max(100 - S, 0))', false],
    ['pay(S < 60 ? S : 100)', false],
  ])('%s under a Heston model whose variance explodes is warned of: %s', async (text, warned) => {
    const model = { ...heston, kappa: 0.1, xi: 3, rho: 0.9 };
    const { warnings } = await price({ model, payoff: oneEvent(text), paths: 256, steps: 4 });
    expect(warnings.some(({ code }) => code === 'infinite-variance')).toBe(warned);
  });
});
