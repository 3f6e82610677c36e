// The JSON Schema of job files under a real validator, and the descriptions in it and in the types.
import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { descriptionOf } from '../../scripts/fields/descriptions.mjs';
import { call, heston } from '../support.js';
import { root } from './support.js';

const read = (path: string) => JSON.parse(readFileSync(root + path, 'utf8'));
const schema = read('dist/job.schema.json');
const validate = new Ajv({ allErrors: true, allowUnionTypes: true }).compile(schema);
const ADVICE = 'Give each of these a row in docs/fields.md, and build again';

const files = ['test/cli/stored/', 'examples/jobs/'].flatMap((folder) =>
  readdirSync(root + folder).flatMap((name) => (name.endsWith('.json') ? folder + name : [])),
);

it.each(files)('the schema accepts %s', (path) => {
  validate(read(path));
  expect(validate.errors).toBeNull();
});

const job = { model: heston, payoff: call };

it.each([
  ['/model/rho', { ...job, model: { ...heston, rho: -2 } }],
  ['/model/kind', { ...job, model: { ...heston, kind: 'hestn' } }],
  ['/model/rate/values/0', { ...job, model: { ...heston, rate: { times: [1], values: ['x'] } } }],
  ['/payoffs/1/strike', { model: heston, payoffs: [call, { ...call, strike: '100' }] }],
  ['/payoff/maturity', { ...job, payoff: { ...call, maturity: 'soon' } }],
  ['/varianceReduction/sampling', { ...job, varianceReduction: { sampling: 'halton' } }],
  ['/paths', { model: heston, maturity: 1, paths: 0 }],
  ['', { ...job, maturity: 1 }],
])('the schema blames a bad "%s" alone', (instancePath, bad) => {
  validate(bad);
  // Ajv adds a line for each `if` that it passed through on the way to the field.
  expect(validate.errors.filter(({ keyword }) => keyword !== 'if')).toMatchObject([
    { instancePath },
  ]);
  expect(validate.errors.length).toBeLessThanOrEqual(5);
});

it('the schema describes every field', () => {
  const missing = new Set<string>();
  function visit(node, holder: string): void {
    if (typeof node !== 'object') return;
    const { properties = {}, if: _test, ...rest } = node;
    for (const [field, child] of Object.entries<{ description?: string }>(properties)) {
      if (!child.description) missing.add(`${properties.kind?.const ?? holder}.${field}`);
      visit(child, field);
    }
    for (const child of Object.values(rest)) visit(child ?? 0, holder);
  }
  visit(schema, 'job');
  expect([...missing], ADVICE).toEqual([]);
});

it('an editor shows the same description for every field of every job', () => {
  const path = `${root}dist/index.d.ts`;
  const program = ts.createProgram([path], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const [seen, checked, wrong] = [new Set<ts.Type>(), new Set<string>(), new Set<string>()];

  function visit(type: ts.Type, holder: string): void {
    if (seen.has(type)) return;
    seen.add(type);
    const isList = checker.isArrayLikeType(type);
    const parts = type.isUnion()
      ? type.types
      : [type.getNumberIndexType(), type.getStringIndexType()];
    if (!type.isUnion() && !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return;
    for (const part of parts) if (part) visit(part, holder);
    if (type.isUnion() || isList) return;
    const kind = type.getProperty('kind') && checker.getTypeOfSymbol(type.getProperty('kind'));
    const owner = kind?.isStringLiteral() ? kind.value : holder;
    for (const field of type.getProperties()) {
      const hover = ts.displayPartsToString(field.getDocumentationComment(checker));
      checked.add(`${owner}.${field.name}`);
      if (hover !== descriptionOf(owner, field.name)) wrong.add(`${owner}.${field.name}`);
      visit(checker.getTypeOfSymbol(field), field.name);
    }
  }

  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(path)),
  );
  for (const symbol of exported.filter(({ name }) => name.endsWith('Job'))) {
    visit(checker.getDeclaredTypeOfSymbol(checker.getAliasedSymbol(symbol)), 'job');
  }
  expect([...checked]).toEqual(
    expect.arrayContaining(['heston.xi', 'jumps.mean', 'job.tolerance']),
  );
  expect([...wrong], ADVICE).toEqual([]);
});
