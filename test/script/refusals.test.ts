import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PathwiseError, priceBook } from '../../src/index.js';
import { LIMITS } from '../../src/models/script/limits.js';
import { blackScholes, call, failure } from '../support.js';
import { oneEvent, plainPrice, scalarSde, still } from './support.js';

const refusal = (text: string, rest = {}) => failure(() => plainPrice(oneEvent(text, rest)));

function numbered(count: number, value: unknown = 1) {
  return Object.fromEntries(Array.from({ length: count }, (_, i) => [`a${i}`, value]));
}

describe('a mistake is reported with its field, line and column', () => {
  test.each([
    [
      'let a = 1\n  pay(S - strke)',
      'line 2, column 11: "strke" is not a known name; did you mean "strike"?',
    ],
    ['pay(Math.mx(S, 0))', 'column 5: "Math.mx" is not a known function; did you mean "max"?'],
    ['pai(S)', 'did you mean "pay"?'],
    ['pay(S[0])', 'column 5: "S[0]" is not a known name'],
    ['pay(S +', 'column 8: the formula ends too soon'],
    ['pay(S S)', 'column 7: unexpected token'],
    ['pay(S ^ 2)', 'use ** for a power'],
    ['pay(exp(1, 2))', 'exp takes 1 argument, received 2'],
    ['pay(max())', 'max takes at least 1 argument, received 0'],
    ['pay()', 'pay takes 1 argument, received 0'],
    ['max(S - strike, 0)', 'has no effect'],
    ['S > 1 && pay(1)', 'pay(x) has no value'],
    ['if (S = 1) pay(1)', 'to compare, use =='],
    ['S = 1', '"S" is a state of the model, and cannot be changed'],
    ['strike += 1', 'is a parameter'],
    ['t = 1', 'is the time'],
    ['const a = 1; a = 2', 'is a constant'],
    ['let strike = 1', 'is already a parameter'],
    ['{ let a = 1 } pay(a)', '"a" is not a known name'],
    ["pay('1')", 'a string is not part of the language'],
    ['let a = a', '"a" is not a known name'],
    ['pay(010)', 'cannot start with an extra 0'],
    ['pay(1e999)', 'too large'],
    ['while (1) {}', 'cannot loop'],
    ['for (;;) {}', 'cannot loop'],
    ['do {} while (1)', 'cannot loop'],
  ])('%j', async (text, words) => {
    const error = await refusal(text, { parameters: { strike: 100 } });
    expect(error).toMatchObject({ code: 'INVALID_INPUT', path: 'payoff.events[0].do' });
    expect(error.message).toMatch(
      /^payoff\.events\[0\]\.do has a mistake at line \d+, column \d+: /,
    );
    expect(error.message).toContain(words);
  });

  test('in a book, and in a model', async () => {
    const payoffs = [call, oneEvent('pay(s)')];
    const inBook = await failure(() => priceBook({ model: blackScholes, payoffs }));
    expect(inBook.path).toBe('payoffs[1].events[0].do');
    for (const drift of ['x', 'pay(1)', 'X = 1', 'let a = 1', '']) {
      const inModel = await failure(() => plainPrice(call, scalarSde(1, drift, '1')));
      expect(inModel).toMatchObject({ code: 'INVALID_INPUT', path: 'model.state.X.drift' });
    }
  });
});

describe('nothing of JavaScript can be reached', () => {
  const names = ['constructor', '__proto__', 'process', 'globalThis', 'toString', 'eval', 'this'];
  const uses = (name: string) => [
    `pay(${name})`,
    `${name}(1)`,
    `${name} = 1`,
    `pay(S.${name})`,
    `pay(Math.${name})`,
    `Math.${name}(1)`,
    `pay(S["${name}"])`,
    `max.${name}.${name}("1")()`,
  ];
  const syntax = [
    'pay("1")',
    'pay(`1`)',
    'max`1`',
    'pay(/a/)',
    'pay(1n)',
    'pay(null)',
    'pay(NaN)',
    'pay([1][0])',
    'pay({})',
    'pay(Math)',
    'pay(max)',
    'pay(Math.random())',
    'pay(S[t])',
    'pay(S?.a)',
    'max?.(1)',
    'pay(max(...S))',
    'pay((1, 2))',
    'pay(typeof S)',
    'pay(S ?? 1)',
    'new Date()',
    'import("fs")',
    '(() => 1)()',
    'function f() { f() }',
    'if (1) function f() {}',
    'class A {}',
    'let { a } = S',
    'let __proto__ = 1',
    'var a = 1',
    'a: pay(1)',
    'with (S) pay(1)',
    'try {} catch {}',
    'throw 1',
    'return 1',
    'debugger',
  ];
  test.each([...names.flatMap(uses), ...syntax])('%s', async (text) => {
    expect(await refusal(text)).toMatchObject({
      code: 'INVALID_INPUT',
      path: 'payoff.events[0].do',
    });
  });

  test.each(['__proto__', 'constructor', 'prototype', 't', 'if', 'a b', '1', ''])(
    'the name %j is refused, and not dropped',
    async (name) => {
      const declared = (value: unknown) => Object.fromEntries([[name, value]]);
      for (const section of ['parameters', 'state']) {
        const error = await refusal('pay(1)', { [section]: declared(1) });
        expect(error).toMatchObject({ code: 'INVALID_INPUT', path: `payoff.${section}.${name}` });
      }
      const state = declared({ initial: 1, drift: '0', diffusion: '1' });
      const error = await failure(() => plainPrice(call, { kind: 'sde', state }));
      expect(error.path).toBe(`model.state.${name}`);
    },
  );

  test('other names that JavaScript has are ordinary names', () => {
    const payoff = oneEvent('pay(process + toString)', { parameters: { process: 1, toString: 2 } });
    expect(plainPrice(payoff, still).value).toBe(3);
  });

  test.each([
    [{ parameters: { S: 1 } }, 'payoff.parameters.S'],
    [{ parameters: { a: 1 }, state: { a: 1 } }, 'payoff.state.a'],
    [{ parameters: { a: '1' } }, 'payoff.parameters.a'],
    [{ parameters: [1] }, 'payoff.parameters'],
    [{ parameters: new Map([['a', 1]]) }, 'payoff.parameters'],
    [{ state: null }, 'payoff.state'],
    [{ events: [] }, 'payoff.events'],
    [{ events: [{ at: [2], do: '' }] }, 'payoff.events[0].at[0]'],
    [{ events: [{ at: 'continuous', do: '' }] }, 'payoff.events[0].at'],
  ])('%o is refused', async (rest, path) => {
    expect(await refusal('pay(1)', rest)).toMatchObject({ code: 'INVALID_INPUT', path });
  });

  test('any run of tokens is priced or refused with a PathwiseError', () => {
    const tokens =
      'pay ( ) { } [ ] S t a . , ; = + - / ** ? : ! < && if else let max Math 0 1 \n " ` \\';
    const words = fc.array(fc.constantFrom(...tokens.split(' ')), { maxLength: 8 });
    const property = fc.property(words, fc.boolean(), (drawn, paid) => {
      const text = paid ? `pay(${drawn.join(' ')})` : drawn.join(' ');
      try {
        return Number.isFinite(plainPrice(oneEvent(text), still, { paths: 2 }).value);
      } catch (error) {
        return error instanceof PathwiseError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('limits', () => {
  const events = (count: number, at: number, text: string) => ({
    events: Array(count).fill({ at, do: text }),
  });
  const locals = (count: number) => `let ${Object.keys(numbered(count)).join(', ')}`;

  test.each([
    ['length', ' '.repeat(LIMITS.length + 1), {}],
    ['length in all', '', events(6, 1, ' '.repeat(LIMITS.length))],
    ['brackets', `pay(${'('.repeat(9000)}1${')'.repeat(9000)})`, {}],
    ['signs', `pay(${'!'.repeat(19000)}1)`, {}],
    ['terms', `pay(${'S+'.repeat(9000)}1)`, {}],
    ['powers', `pay(${'S**'.repeat(300)}1)`, {}],
    ['choices', `pay(${'S?1:'.repeat(300)}1)`, {}],
    ['blocks', `${'{'.repeat(9000)}${'}'.repeat(9000)}`, {}],
    ['branches', `${'if(S)'.repeat(3000)}pay(1)`, {}],
    ['groups in a pattern', `/${'('.repeat(19000)}/`, {}],
    ['locals', locals(LIMITS.names + 1), {}],
    ['state', '', { state: numbered(LIMITS.names + 1) }],
    ['parameters', '', { parameters: numbered(LIMITS.names + 1) }],
    ['a name', '', { parameters: { ['a'.repeat(65)]: 1 } }],
    ['events', '', events(LIMITS.events + 1, 1, '')],
    ['work', '', events(LIMITS.events, 100_000, '')],
  ])('on %s', async (_, text, rest) => {
    expect((await refusal(text, rest)).code).toBe('LIMIT');
  });

  test('on the states of a model', async () => {
    const state = numbered(LIMITS.dimensions + 1, { initial: 0, drift: 0, diffusion: 1 });
    expect((await failure(() => plainPrice(call, { kind: 'sde', state }))).code).toBe('LIMIT');
  });

  test('on work that folds to a number, and so leaves no program', async () => {
    const model = scalarSde(1, `max(${'t,'.repeat(9000)}0)`, '0');
    expect((await failure(() => plainPrice(call, model, { steps: 100_000 }))).code).toBe('LIMIT');
  });

  test('leave room for what is just within them', () => {
    const text = `${locals(LIMITS.names)}; pay(${'('.repeat(190)}${'S+'.repeat(190)}0${')'.repeat(190)})`;
    expect(plainPrice(oneEvent(text.padEnd(LIMITS.length)), still).value).toBe(19000);
  });

  test('let a value that is used twice be worked out once', () => {
    const text = `let a = S; ${'a = (a + a) / 2; '.repeat(1000)} pay(a)`;
    expect(plainPrice(oneEvent(text)).value).toBe(plainPrice(oneEvent('pay(S)')).value);
  });
});
