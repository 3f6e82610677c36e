import { parse as parseText } from 'acorn';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from '../../src/base/parse.js';
import { performSync, type Work } from '../../src/engines/work.js';
import { jobSchema } from '../../src/jobs/job.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { pseudoRandom } from '../../src/models/noise/noise.js';
import { compile } from '../../src/program/compile.js';
import { heston } from '../support.js';
import { Oracle } from './oracle.js';

const TIMES = [0, 0.25, 0.5, 0.75, 1];
const PATHS = 16;
const model = { ...heston, spot: 1, v0: 0.5, theta: 0.5 };
const parameters = { K: 1.1 };
const state = { x: 0, y: 1 };

function expression(names: string[], depth: number): fc.Arbitrary<string> {
  const leaf = fc.oneof(
    { arbitrary: fc.constantFrom(...names), weight: 3 },
    fc.constantFrom('0', '1', '2', '3', '0.5', '0.7', '1e-3', 'true'),
  );
  if (depth === 0) return leaf;
  const inner = expression(names, depth - 1);
  const form = (words: string, write: (word: string, ...operands: string[]) => string) =>
    fc
      .tuple(fc.constantFrom(...words.split(' ')), ...Array(write.length - 1).fill(inner))
      .map(([word, ...operands]) => write(word, ...operands));
  return fc.oneof(
    leaf,
    form('+ - * / + - * **', (word, a, b) => `(${a} ${word} ${b})`),
    form('< <= > >= == !== && ||', (word, a, b) => `(${a} ${word} ${b})`),
    form('- !', (word, a) => `(${word}${a})`),
    form('abs exp log Math.sqrt sin cos tanh normalCdf', (word, a) => `${word}(${a})`),
    form('max Math.min pow', (word, a, b) => `${word}(${a}, ${b})`),
    form('?', (word, a, b, c) => `(${a} ${word} ${b} : ${c})`),
  );
}

/** A block that declares one local, which it and the blocks within it may read and set. */
function block(locals: string[], depth: number): fc.Arbitrary<string> {
  const given = ['S', 'S', 'v', 't', 'K', 'x', 'y'];
  const inScope = [...locals, `local${depth}`];
  const value = expression([...given, ...inScope], 3);
  const target = fc.constantFrom('x', 'y', ...inScope);
  const statements = [
    value.map((amount) => `pay(${amount});`),
    fc
      .tuple(target, fc.constantFrom('=', '+=', '-=', '*=', '/='), value)
      .map((words) => `${words.join(' ')};`),
  ];
  if (depth > 0) {
    const inner = block(inScope, depth - 1);
    const branch = fc.tuple(value, inner, fc.option(inner, { freq: 2 }));
    statements.push(branch.map(([a, b, c]) => `if (${a}) { ${b} }${c ? ` else { ${c} }` : ''}`));
  }
  const body = fc.array(fc.oneof(...statements), { minLength: 1, maxLength: 3 });
  return fc
    .tuple(expression([...given, ...locals], 2), body)
    .map(([first, rest]) => [`let local${depth} = ${first};`, ...rest].join('\n'));
}

const events = fc.array(
  fc.record({ at: fc.shuffledSubarray(TIMES, { minLength: 1, maxLength: 3 }), do: block([], 2) }),
  { minLength: 1, maxLength: 2 },
);

/** For each engine and path: what the compiled script pays, then S and v at each time. */
function compiledRows(payoff) {
  const { process, positions } = bookOf(parse(jobSchema, { model, payoff }));
  const program = compile(() => {
    const path = process.trace(TIMES, pseudoRandom(process.factors));
    return {
      tables: [[positions[0].contract.trace(path), ...TIMES.flatMap((_, i) => path.state(i))]],
    };
  });
  function* work(): Work<Float64Array> {
    const batch = { seed: 1, stream: 0, replicates: 1, first: 0, count: PATHS };
    return (yield { program, batch }).tables[0];
  }
  const width = program.tableWidth;
  const rows = (['native', 'reference'] as const).flatMap((engine) => {
    const table = performSync({ work: work(), finish: (draft) => draft }, { engine });
    return Array.from({ length: PATHS }, (_, i) => table.slice(i * width, (i + 1) * width));
  });
  return { rows, contract: positions[0].contract };
}

/** NaN for a broken path, and undefined for one that the language does not pin down. */
function directValue(trees, states: Float64Array, nudge: () => number): number | undefined {
  const oracle = new Oracle(new Map(Object.entries({ ...parameters, ...state })), nudge);
  let total = 0;
  for (const [i, t] of TIMES.entries()) {
    oracle.names
      .set('t', t)
      .set('S', states[2 * i])
      .set('v', states[2 * i + 1]);
    for (const { tree } of trees.filter(({ at }) => at.includes(t))) {
      oracle.paid = 0;
      oracle.run(tree);
      total += oracle.paid * Math.exp(-model.rate * t);
      if (!Object.keys(state).every((name) => Number.isFinite(oracle.names.get(name)))) total = NaN;
    }
  }
  if (oracle.unspecified) return undefined;
  return Number.isFinite(total) ? total : Number.NaN;
}

function agree(a: number | undefined, b: number, tolerance: number): boolean {
  if (a === undefined) return false;
  return Number.isNaN(b) ? !Number.isFinite(a) : Math.abs(a - b) <= tolerance * (1 + Math.abs(b));
}

test('random scripts run on both engines as their syntax trees say', () => {
  const tally = { finite: 0, broken: 0, skipped: 0 };
  const property = fc.property(events, (drawn) => {
    const payoff = { kind: 'script', maturity: 1, parameters, state, events: drawn };
    const trees = drawn.map(({ at, do: text }) => ({
      at,
      tree: parseText(text, { ecmaVersion: 2022 }),
    }));
    const { rows, contract } = compiledRows(payoff);
    const signs = new Set<number>();
    for (const row of rows) {
      const direct = (nudge: () => number) => directValue(trees, row.subarray(1), nudge);
      const expected = direct(() => 1);
      // A path whose value turns on the last bit of an exp or a log has no one right answer.
      let count = 0;
      const nudges = [() => 1 + 4e-15, () => 1 - 4e-15, () => 1 + 4e-15 * Math.sin((++count) ** 2)];
      if (
        expected === undefined ||
        !nudges.every((nudge) => agree(direct(nudge), expected, 1e-11))
      ) {
        tally.skipped++;
        continue;
      }
      expect(agree(row[0], expected, 1e-9), `${row[0]} against ${expected}`).toBe(true);
      tally[Number.isNaN(expected) ? 'broken' : 'finite']++;
      signs.add(Math.sign(expected));
    }
    if (signs.has(1) && signs.has(-1)) expect(contract.signed).toBe(true);
  });
  fc.assert(property, { seed: 6, numRuns: 600 });
  expect(tally.finite).toBeGreaterThan(10_000);
  expect(tally.broken).toBeGreaterThan(1000);
  expect(tally.skipped).toBeLessThan(2000);
});
