// No seed reaches the 64-bit keys of the other known answers, so native/test/kernel_tests.cc puts
// them to each instruction set directly.
import { describe, expect, test } from 'vitest';
import { referenceEngine } from '../../src/engines/reference/engine.js';
import { ars } from '../../src/engines/reference/random/ars.js';
import { toUniform, writeNormals } from '../../src/engines/reference/random/draws.js';
import { philox } from '../../src/engines/reference/random/philox.js';
import { compile } from '../../src/program/compile.js';
import { Node } from '../../src/program/graph.js';
import { batchOf, engines, firstDifference } from './support.js';

const words = (text: string): number[] => text.split(' ').map((word) => Number.parseInt(word, 16));
const drawing = (name: 'normal' | 'uniform', tag = 0) =>
  compile(() => ({ tables: [[new Node(name, [], { tag })]] }));

// Salmon, Moraes, Dror and Shaw publish these with Random123.
test.each([
  ['0 0 0 0', '0 0', '6627e8d5 e169c58d bc57ac4c 9b00dbd8'],
  [
    'ffffffff ffffffff ffffffff ffffffff',
    'ffffffff ffffffff',
    '408f276d 41c83b0e a20bc7c6 6d5451fd',
  ],
  [
    '243f6a88 85a308d3 13198a2e 03707344',
    'a4093822 299f31d0',
    'd16cfe09 94fdcceb 5001e420 24126ea1',
  ],
])('the reference Philox gives the known answer for %s', (counter, key, answer) => {
  const state = Uint32Array.from(words(counter));
  const [keyLow, keyHigh] = words(key);
  philox(state, keyLow, keyHigh);
  expect(Array.from(state)).toEqual(words(answer));
});

test.each([
  ['0 0 0 0', '0 0 0 0', '8d73ee19 506401ef 13c2dbe4 0cbe9c0d'],
  [
    '243f6a88 85a308d3 13198a2e 03707344',
    'a4093822 299f31d0 082efa98 ec4e6c89',
    'a516e7d6 8357ad74 5b59b3ec 8763fff3',
  ],
  [
    'ffffffff ffffffff ffffffff ffffffff',
    'ffffffff ffffffff 0 0',
    'bb3743b1 9f635551 ecbc87fc a19478a9',
  ],
])('the reference ARS gives the known answer for %s', (counter, key, answer) => {
  const state = Uint32Array.from(words(counter));
  ars(state, words(key));
  expect(Array.from(state)).toEqual(words(answer));
});

test('the extreme bits give uniforms inside (0, 1), and normals past 7', () => {
  expect([toUniform(0, 0), toUniform(2 ** 32 - 1, 2 ** 32 - 1)]).toEqual([2 ** -53, 1 - 2 ** -53]);
  const normals = new Float64Array(256);
  writeNormals(0, 0, normals, 0);
  expect(normals[0]).toBeGreaterThan(7.5);
});

describe.each(engines)('on %s', (_, engine) => {
  const far = batchOf(20_000, { seed: 2 ** 53 - 1, stream: 2 ** 32 - 1, first: 2 ** 42 - 20_000 });

  test('the first uniforms of seed 0 are the first known answer', () => {
    const [uniforms] = engine.runSync(drawing('uniform'), batchOf(65, { seed: 0 })).tables;
    expect(uniforms[0]).toBe((0x6627e8d5e169c + 0.5) / 2 ** 52);
    expect(uniforms[64]).toBe((0xbc57ac4c9b00d + 0.5) / 2 ** 52);
  });

  test('in single precision they are the first known answer of ARS', () => {
    const batch = batchOf(4, { seed: 0, precision: 'shadow' });
    const [uniforms] = engine.runSync(drawing('uniform'), batch).tables;
    expect(Array.from(uniforms, (u) => u * 2 ** 32 - 0.5)).toEqual(
      words('8d73ee19 506401ef 13c2dbe4 0cbe9c0d'),
    );
  });

  test('a draw does not depend on the batch that it is in', () => {
    const program = drawing('normal', 3);
    const [whole] = engine.runSync(program, batchOf(1000, { stream: 4, replicates: 2 })).tables;
    const [part] = engine.runSync(program, batchOf(301, { stream: 5, first: 477 })).tables;
    expect(part).toEqual(whole.slice(1477, 1778));
  });

  if (engine === referenceEngine) return;

  test.each([
    ['uniform', 0],
    ['normal', 4e-15],
  ] as const)('%s draws at the end of the counter are within %d of the reference', (name, gap) => {
    const program = drawing(name, 2 ** 31 - 1);
    const [actual] = engine.runSync(program, far).tables;
    const [expected] = referenceEngine.runSync(program, far).tables;
    expect(firstDifference(actual, expected, () => gap)).toBeUndefined();
  });
});
