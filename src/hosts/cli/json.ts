// JSON.parse often gives no position for a fault, never a cause, and keeps the last of two equal keys
// in silence. This scan goes first, and notes the line of each field for later messages.

import { shortened } from '../../base/shortened.js';

/**
 * Far deeper than any job, and shallow enough that the recursive scan cannot overflow the stack.
 */
const MAX_DEPTH = 64;
const TOKEN = /"(?:[^"\\\r\n]+|\\.)*"?|[^\s"{}[\]:,]+|[^ \t\r\n]|$/g;
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** How people usually stray from JSON, by the token where it shows. */
const HINTS: [RegExp, string][] = [
  [/^(\/\/|\/\*|#)/, 'JSON has no comments'],
  [/^['“”„‘’]/, 'JSON takes straight double quotes'],
  [/^\s$/, 'replace it with an ordinary space'],
  [/^(True|False|None|NaN|-?Infinity|undefined)$/, 'JSON has true, false, null and finite numbers'],
  [/^[-+.\d].*%$/, 'write 20% as 0.2'],
  [/^[-+−.\d]/, 'write numbers as -1234.5 or 0.5, with no comma, plus sign or leading zero'],
  [/^[\p{L}$_]/u, 'text goes in double quotes'],
];

export class JsonFault extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

function describe(token: string): string {
  if (token === '') return 'the end of the file';
  if (/^\s$/.test(token)) {
    return `the character U+${token.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  }
  const shown = shortened(token, 30);
  return token.startsWith('"') ? shown : `"${shown}"`;
}

class Scanner {
  readonly lines = new Map<string, number>();
  private end = 0;
  private line = 1;
  private token = '';

  constructor(private readonly text: string) {
    this.advance();
    if (this.token === '') throw new JsonFault(1, 'the file is empty');
    this.value('', 0);
    if (this.token !== '') throw this.unexpected('the end of the file');
  }

  private advance(): void {
    TOKEN.lastIndex = this.end;
    const match = TOKEN.exec(this.text) as RegExpExecArray;
    [this.token] = match;
    if (this.token)
      this.line += this.text.slice(this.end, match.index).match(/\r\n?|\n/g)?.length ?? 0;
    this.end = TOKEN.lastIndex;
  }

  private accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private unexpected(expected: string): JsonFault {
    const hint = HINTS.find(([pattern]) => pattern.test(this.token))?.[1];
    const problem = `expected ${expected}, found ${describe(this.token)}`;
    return new JsonFault(this.line, hint ? `${problem}: ${hint}` : problem);
  }

  private string(): string {
    let text: string;
    try {
      text = JSON.parse(this.token);
    } catch {
      const closed = this.token.length > 1 && this.token.endsWith('"');
      const cause = closed
        ? 'holds a tab, a control character or a stray backslash'
        : 'does not end on its line';
      throw new JsonFault(this.line, `the string ${describe(this.token)} ${cause}`);
    }
    this.advance();
    return text;
  }

  private value(path: string, depth: number): void {
    if (depth > MAX_DEPTH) throw new JsonFault(this.line, 'the file nests too deeply for a job');
    this.lines.set(path, this.line);
    if (this.accept('{')) {
      const keys = new Set<string>();
      this.entries('}', () => this.member(path, keys, depth + 1));
    } else if (this.accept('[')) this.entries(']', (i) => this.value(`${path}[${i}]`, depth + 1));
    else if (this.token.startsWith('"')) this.string();
    else if (LITERAL.test(this.token)) this.advance();
    else throw this.unexpected('a value');
  }

  private member(parent: string, keys: Set<string>, depth: number): void {
    if (!this.token.startsWith('"')) throw this.unexpected('the name of a field');
    const { line } = this;
    const key = this.string();
    const path = parent ? `${parent}.${key}` : key;
    if (keys.has(key)) {
      throw new JsonFault(line, `${path} is given twice, first on line ${this.lines.get(path)}`);
    }
    keys.add(key);
    if (!this.accept(':')) throw this.unexpected('":"');
    this.value(path, depth);
  }

  private entries(close: string, entry: (index: number) => void): void {
    for (let index = 0; !this.accept(close); index++) {
      const { line } = this;
      if (index > 0 && !this.accept(',')) throw this.unexpected(`"," or "${close}"`);
      if (this.token === close) throw new JsonFault(line, `remove the comma before "${close}"`);
      entry(index);
    }
  }
}

/** `lines` has the line of each field, by a path such as `payoffs[0].strike`. */
export function readJson(text: string): { value: unknown; lines: ReadonlyMap<string, number> } {
  const { lines } = new Scanner(text);
  return { value: JSON.parse(text), lines };
}
