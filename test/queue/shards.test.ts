// What needs no Redis.
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import * as choose from '../../src/engines/choose.js';
import { cut } from '../../src/hosts/queue/cut.js';
import { engineFor } from '../../src/hosts/queue/numerics.js';
import { parseClusterOptions, parseWorkerOptions } from '../../src/hosts/queue/options.js';
import { decodeProgram, encodeProgram } from '../../src/hosts/queue/wire.js';
import { pseudoRandom } from '../../src/models/noise/noise.js';
import { exp } from '../../src/program/arithmetic.js';
import { compile } from '../../src/program/compile.js';
import { failure } from '../support.js';

const program = compile(() => {
  const normal = pseudoRandom(1).increment(0, 0);
  return { groups: [[normal, exp(normal)]] };
});

describe('shards', () => {
  it('merge to the bits of the whole, at any size and in any order', () => {
    const { engine } = choose.chooseEngine({});
    const sizes = fc.integer({ min: 1, max: 20_000 });
    const property = fc.property(
      fc.nat(5000),
      sizes,
      sizes,
      fc.gen(),
      (first, count, samples, draw) => {
        const batch = { seed: 1, stream: 0, replicates: 2, first, count };
        const deliver = vi.fn();
        const pieces = [...cut(program.groups, { batch, deliver }, samples)];
        const order = draw(fc.shuffledSubarray, [...pieces.keys()], { minLength: pieces.length });
        for (const i of order) pieces[i].deliver(engine.runSync(program, pieces[i].batch).moments);
        expect(deliver.mock.calls).toEqual([[engine.runSync(program, batch).moments]]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it('carry the numbers that JSON cannot', () => {
    const odd = { ...program, data: Float64Array.of(Number.NaN, -Infinity, -0, 5e-324) };
    expect(decodeProgram(encodeProgram(odd))).toEqual(odd);
  });

  it('are refused by a machine that would give other bits', () => {
    const machine = vi.spyOn(choose, 'capabilities');
    machine.mockReturnValue({ native: true, isa: 'baseline', isas: ['baseline'], threads: 1 });
    expect(() => engineFor('fused', '')).toThrow(/no fused multiply-add/);
    machine.mockReturnValue({ native: false, isa: 'baseline', isas: ['baseline'], threads: 1 });
    expect(() => engineFor('baseline', '')).toThrow(/no native addon/);
    expect(engineFor('reference', '').name).toBe('reference');
    machine.mockRestore();
  });
});

it.each([parseClusterOptions, parseWorkerOptions])('%o wants an address', async (parse) => {
  const connections = [undefined, null, 'text', {}, { url: undefined }];
  for (const options of [undefined, {}, ...connections.map((connection) => ({ connection }))]) {
    expect((await failure(() => parse(options))).path).toBe('options.connection');
  }
});
