import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { textCell } from '../../src/hosts/cli/csv.js';
import { decode } from '../../src/hosts/cli/decode.js';
import { JsonFault, readJson } from '../../src/hosts/cli/json.js';

function fault(read: () => unknown): string {
  try {
    read();
  } catch (error) {
    expect(error).toBeInstanceOf(JsonFault);
    return `${error.line}: ${error.message}`;
  }
  return expect.unreachable('it was read');
}

describe('decoding', () => {
  const text = '{ "title": "Zürich 𝜎" }\r\n';
  const wide = (content: string) => Buffer.from(content, 'utf16le');

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', wide(text)],
    ['UTF-16LE with a mark', wide(`\ufeff${text}`)],
    ['UTF-16BE', wide(text).swap16()],
    ['UTF-16BE with a mark', wide(`\ufeff${text}`).swap16()],
  ])('reads %s', (_, bytes) => expect(decode(bytes)).toBe(text));

  it('does not guess a code page', () => {
    expect(fault(() => decode(Buffer.from('{\n"Zürich"', 'latin1')))).toMatch(/^2: .*as UTF-8/);
  });
});

describe('JSON', () => {
  it.each([
    ['', /^1: the file is empty/],
    ['{\n"a": 1,\n}', /^2: remove the comma before "}"/],
    ['{\r\n"a": 1\r\n"b": 2}', /^3: expected "," or "}", found "b"/],
    ['{\r"a": 1,\r"a": 2}', /^3: a is given twice, first on line 2/],
    ['{\n// why\n}', /^2: .*no comments/],
    ["{\n'a': 1}", /^2: .*double quotes/],
    ['{\na: 1}', /^2: .*double quotes/],
    ['{"a":\n.5}', /^2: .*write numbers as/],
    ['{"a": 0,5}', /^1: .*no comma/],
    ['{"a": 20%}', /^1: .*0\.2/],
    ['{"a": NaN}', /^1: .*finite numbers/],
    ['{"a":\u00a01}', /^1: .*U\+00A0/],
    ['{\n"a": "open\n}', /^2: .*does not end on its line/],
    ['{"a": "C:\\dir"}', /^1: .*backslash/],
    ['{"a": [1,\n2\n\n', /^2: expected "," or "]", found the end of the file/],
    ['{}\n{}', /^2: expected the end of the file/],
    ['['.repeat(100_000), /^1: .*too deeply/],
  ])('gives the line and the cause, case %#', (text, expected) => {
    expect(fault(() => readJson(text))).toMatch(expected);
  });

  it('knows the line of each field', () => {
    const { lines } = readJson('{"a": [\n1,\n{"b":\n2}]}');
    expect([lines.get('a[0]'), lines.get('a[1].b')]).toEqual([2, 4]);
  });

  it('accepts what JSON.parse does, and finds a fault in all else', () => {
    const insertion = fc.constantFrom('', ...'",:[]{}\\\n\u2028 0-.e');
    const property = fc.property(
      fc.json(),
      fc.nat(),
      fc.nat(1),
      insertion,
      (json, at, cut, added) => {
        const text = json.slice(0, at % json.length) + added + json.slice((at % json.length) + cut);
        let value: unknown;
        try {
          value = JSON.parse(text);
        } catch {
          return void fault(() => readJson(text));
        }
        expect(readJson(text).value).toEqual(value);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

it('keeps text in a CSV cell from being a formula, or several cells', () => {
  const cells = ['S[0]', '=1+1', '@a', 'a,"b"\n'].map(textCell);
  expect(cells).toEqual(['S[0]', "'=1+1", "'@a", '"a,""b""\n"']);
});
