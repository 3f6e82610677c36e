// The text of a formula: its syntax tree, and errors that point into it. Acorn only parses, and
// nothing here or later hands the text to JavaScript.
import type * as acorn from 'acorn';
import { invalid, overLimit, type PathwiseError } from '../../base/errors.js';
import { checkClock, pace } from '../../base/pace.js';
import { dependency } from '../../base/packages.js';
import { shortened } from '../../base/shortened.js';
import { LIMITS } from './limits.js';

export interface Located {
  loc?: { start: acorn.Position } | null;
}

let loaded: typeof acorn | undefined;

function parser(): typeof acorn {
  if (loaded) return loaded;
  // Loading acorn is slow enough to use up a turn on the host.
  checkClock();
  loaded = dependency<typeof acorn>('acorn');
  checkClock();
  return loaded;
}

export function isKeyword(word: string): boolean {
  const { tokenizer, tokTypes } = parser();
  const { type } = tokenizer(word, { ecmaVersion: 2022 }).getToken();
  return type !== tokTypes.name || word === 'let' || word === 'enum';
}

/** Both count from 1, as in an editor. */
export function placeOf({ loc }: Located): string {
  return `line ${loc?.start.line ?? 1}, column ${(loc?.start.column ?? 0) + 1}`;
}

export class Source {
  constructor(
    readonly text: string,
    readonly field: string,
  ) {}

  mistake(at: Located, problem: string): PathwiseError {
    return invalid(this.field, `has a mistake at ${placeOf(at)}: ${problem}`);
  }

  excess(at: Located, limit: number, what: string): PathwiseError {
    return overLimit(this.field, `passes the limit of ${limit} ${what} at ${placeOf(at)}`);
  }

  tooDeep(at: Located): PathwiseError {
    return this.excess(at, LIMITS.nesting, 'levels of nesting');
  }

  quote({ start, end }: acorn.Node): string {
    const text = this.text.slice(start, end).replace(/\s+/g, ' ');
    return `"${shortened(text, 40)}"`;
  }

  parse(): acorn.Program {
    pace(this.text.length);
    const { parse, tokTypes } = parser();
    // Parentheses leave no node in the tree, so they are counted on the way.
    const { parenL, bracketL, braceL, dollarBraceL, parenR, bracketR, braceR } = tokTypes;
    const opening = [parenL, bracketL, braceL, dollarBraceL];
    const closing = [parenR, bracketR, braceR];
    let open = 0;
    const onToken = (token: acorn.Token): void => {
      if (closing.includes(token.type)) open--;
      if (opening.includes(token.type) && ++open > LIMITS.nesting) throw this.tooDeep(token);
    };
    try {
      return parse(this.text, { ecmaVersion: 2022, locations: true, onToken });
    } catch (error) {
      // Acorn reports running out of stack itself, except within the very first token.
      if (error instanceof RangeError) throw this.tooDeep({});
      if (!(error instanceof SyntaxError)) throw error;
      const { loc, pos } = error as SyntaxError & { loc: acorn.Position; pos: number };
      const at = { loc: { start: loc } };
      if (error.message.startsWith('Not enough stack space')) throw this.tooDeep(at);
      if (pos >= this.text.length) throw this.mistake(at, 'the formula ends too soon');
      const problem = error.message.replace(/ \(\d+:\d+\)$/, '').slice(0, 100);
      throw this.mistake(at, problem[0].toLowerCase() + problem.slice(1));
    }
  }
}
