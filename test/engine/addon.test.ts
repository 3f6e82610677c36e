// The addon, called directly with what the facade would never pass. A crash fails the whole file.
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import type { Batch, Outcome } from '../../src/engines/engine.js';
import type { Program } from '../../src/program/compile.js';
import { OPCODES, type Operation } from '../../src/program/operations.js';
import { cases } from './cases.js';
import { addon, batchOf, native } from './support.js';

const op = (name: Operation): number => OPCODES.get(name) as number;
const DRAW = [op('normal'), 0, 0, 0, 0, 0];
const program: Program = {
  code: Int32Array.of(...DRAW, op('accumulate'), 0, 1, 0, 0, 0, op('store'), 0, 1, 0, 0, 0),
  data: Float64Array.of(1, 2),
  groups: Int32Array.of(1),
  registers: 2,
  inputColumns: 0,
  tables: 1,
  tableWidth: 2,
  cost: 1,
};
const batch = batchOf(300);
const settings = { isa: addon.isas[0], threads: 2, cores: 2 };

const runSync = addon.runSync as (...values: unknown[]) => Outcome;
const start = addon.start as (...values: unknown[]) => () => void;
const run = (...values: unknown[]) =>
  new Promise<Outcome | undefined>((resolve) => start(...values, resolve));

/** The call either works or is refused with an ordinary error. */
function expectSurvival(call: () => Outcome): void {
  try {
    expect(call().moments).toBeInstanceOf(Float64Array);
  } catch (error) {
    expect(['TypeError', 'RangeError'], String(error)).toContain((error as Error).name);
  }
}

describe('it refuses', () => {
  test.each<[string, number[]]>([
    ['unknown operation', [-1, 0, 0, 0, 0]],
    ['unknown operation', [addon.operations.length, 0, 0, 0, 0]],
    ['ends inside', [op('exp'), 0, 1]],
    ['ends inside', [op('exp'), 0, -1, 0, 0, 0]],
    ['result is out of range', [op('exp'), 0, 1, 0, 0, 2, 0]],
    ['result is out of range', [op('exp'), 0, 1, 0, 0, -1, 0]],
    ['never written', [op('exp'), 0, 1, 0, 0, 0, 1]],
    ['input is out of range', [op('exp'), 0, 1, 0, 0, 0, ~2]],
    ['number of inputs', [op('add'), 0, 1, 0, 0, 0, 0]],
    ['data out of range', [op('lookup'), 0, 1, 1, 2, 0, 0]],
    ['data out of range', [op('lookup'), 0, 1, 2 ** 31 - 1, 2 ** 31 - 1, 0, 0]],
    ['amount of data', [op('lookup'), 0, 1, 0, 0, 0, 0]],
    ['amount of data', [op('sobol'), 0, 0, 0, 2, 0]],
    ['takes registers', [op('weightedSum'), 0, 1, 0, 1, 0, ~0]],
    ['no such group', [op('accumulate'), 1, 1, 0, 0, 0]],
    ['number of inputs', [op('accumulate'), 0, 2, 0, 0, 0, 0]],
    ['no such input column', [op('load'), 0, 0, 0, 0, 0]],
    ['column of a table', [op('store'), 2, 1, 0, 0, 0]],
    ['end of its row', [op('store'), 1, 2, 0, 0, 0, 0]],
  ])('code with "%s": %j', (problem, instruction) => {
    const code = Int32Array.of(...DRAW, ...instruction);
    expect(() => runSync({ ...program, code }, batch, settings)).toThrow(problem);
  });

  test.each<[string, Partial<Program>, Partial<Batch>]>([
    ['too many registers', { registers: 2 ** 32 - 1 }, {}],
    ['too many tables', { tables: 2 ** 32 - 1 }, {}],
    ['needs a column', { tableWidth: 0 }, {}],
    ['tables are too large', { tableWidth: 2 ** 32 - 1 }, {}],
    ['empty or too large', { groups: Int32Array.of(2 ** 31 - 1) }, {}],
    ['too many moments', { groups: new Int32Array(1000).fill(256) }, {}],
    ['samples out of range', {}, { count: 0 }],
    ['samples out of range', {}, { first: 2 ** 53 }],
    ['replicates out of range', {}, { replicates: 0 }],
    ['wrong size', { inputColumns: 1 }, { input: new Float64Array(299) }],
  ])('sizes with "%s"', async (problem, inProgram, inBatch) => {
    const values = [{ ...program, ...inProgram }, { ...batch, ...inBatch }, settings];
    expect(() => runSync(...values)).toThrow(problem);
    await expect(run(...values)).rejects.toThrow(problem);
  });

  test('missing arguments, and an instruction set or threads that it has not got', () => {
    expect(() => runSync()).toThrow(TypeError);
    expect(() => start(program, batch, settings)).toThrow('callback');
    expect(() => runSync(program, batch, { ...settings, isa: 'mmx' })).toThrow('instruction set');
    expect(() => runSync(program, batch, { ...settings, threads: 1e6 })).toThrow('threads');
  });

  test('through the facade, with a PathwiseError', () => {
    const refused = () => native().runSync(program, batchOf(0));
    expect(refused).toThrow(expect.objectContaining({ name: 'PathwiseError', code: 'LIMIT' }));
  });
});

describe('it survives', () => {
  test('any value in any field', () => {
    const fields = [program, { ...batch, input: undefined }, settings].flatMap((object, position) =>
      Object.keys(object).map((key) => ({ position, key })),
    );
    // A large whole number is often valid, and then only slow.
    const anything = fc
      .anything({ withBigInt: true, withTypedArray: true, withBoxedValues: true, maxDepth: 1 })
      .filter((value) => !(Number.isInteger(value) && (value as number) > 8));
    fc.assert(
      fc.property(fc.constantFrom(...fields), anything, ({ position, key }, value) => {
        const values: object[] = [program, batch, settings];
        expectSurvival(() =>
          runSync(...values.with(position, { ...values[position], [key]: value })),
        );
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  test('real programs with a word of code and a datum changed', () => {
    const word = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer());
    const changes = fc.tuple(fc.nat(), word, fc.nat(), fc.double());
    const isas = fc.constantFrom(...addon.isas);
    fc.assert(
      fc.property(fc.constantFrom(...cases), changes, isas, ([, real], change, isa) => {
        const [code, data] = [real.program.code.slice(), real.program.data.slice()];
        code[change[0] % code.length] = change[1];
        data[change[2] % data.length] = change[3];
        expectSurvival(() =>
          runSync({ ...real.program, code, data }, real.batch, { ...settings, isa }),
        );
      }),
      { seed: 1, numRuns: 1500 },
    );
  });

  test('a table larger than an array can be', () => {
    for (const tableWidth of [2 ** 29 + 8, 2 ** 31]) {
      expectSurvival(() => runSync({ ...program, tableWidth }, batchOf(1), settings));
    }
  });

  test('getters that throw anything', () => {
    for (const thrown of [new Error('mine'), null, 7, Symbol('mine')]) {
      const get = (): never => {
        throw thrown;
      };
      expect(() => runSync(new Proxy({}, { get }), batch, settings)).toThrow();
    }
  });

  test('arrays that are taken away or overwritten during the run', async () => {
    const long = batchOf(100_000);
    const expected = runSync(program, long, settings);
    const own = structuredClone(program);
    const running = run(own, long, settings);
    own.code.fill(-1);
    structuredClone(own, { transfer: [own.code.buffer, own.data.buffer] as ArrayBuffer[] });
    expect((await running)?.moments).toEqual(expected.moments);
    expect(runSync(own, batch, settings).moments[0]).toBe(batch.count);
  });

  test('cancelling twice, and after the end', async () => {
    const endless = [{ ...program, code: Int32Array.from(DRAW), tables: 0 }, batchOf(2 ** 42)];
    const done = vi.fn();
    const cancel = start(...endless, settings, done);
    cancel();
    cancel();
    await vi.waitUntil(() => done.mock.calls.length > 0, 60_000);
    cancel();
    await run(program, batch, settings);
    expect(done.mock.calls).toEqual([[undefined]]);
  });
});

test('tables can be transferred to another thread', () => {
  const [table] = runSync(program, batch, settings).tables;
  expect(structuredClone(table, { transfer: [table.buffer as ArrayBuffer] })).toHaveLength(600);
  expect(table).toHaveLength(0);
});
