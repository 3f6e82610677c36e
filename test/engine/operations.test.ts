import { describe, expect, test } from 'vitest';
import type { Outcome } from '../../src/engines/engine.js';
import { referenceEngine } from '../../src/engines/reference/engine.js';
import { KERNELS } from '../../src/engines/reference/operations.js';
import { OPERATIONS } from '../../src/program/operations.js';
import { cases } from './cases.js';
import { addon, firstDifference, native } from './support.js';

const numbers = ({ moments, tables }: Outcome): number[] =>
  [moments, ...tables].flatMap((array) => Array.from(array));

test('the cases use every operation of the addon', () => {
  const used = new Set<string>();
  for (const [, { program }] of cases) {
    const { code } = program;
    for (let at = 0; at < code.length; ) {
      const operation = OPERATIONS[code[at]];
      used.add(operation);
      at += 5 + KERNELS[operation].results + code[at + 2];
    }
  }
  expect(addon.operations.filter((operation) => !used.has(operation))).toEqual([]);
});

describe.each(cases)('%s', (_, { program, batch }) => {
  const run = (isa: string): number[] => numbers(native(isa).runSync(program, batch));

  test('agrees with the reference engine on every instruction set', () => {
    const expected = numbers(referenceEngine.runSync(program, batch));
    const [relative, absolute] = batch.precision === 'single' ? [1e-5, 1e-5] : [1e-9, 1e-12];
    const allowed = (value: number): number => relative * Math.abs(value) + absolute;
    for (const isa of addon.isas) {
      expect(firstDifference(run(isa), expected, allowed), isa).toBeUndefined();
    }
  });

  const [widest, ...others] = addon.isas.filter((isa) => isa !== 'baseline');
  test.each(others)(`gives the bits of ${widest} on %s`, (isa) => {
    expect(firstDifference(run(isa), run(widest))).toBeUndefined();
  });
});
