import { type Addon, loadAddon } from '../../src/engines/addon.js';
import type { Batch, LocalEngine } from '../../src/engines/engine.js';
import { nativeEngine } from '../../src/engines/native.js';
import { referenceEngine } from '../../src/engines/reference/engine.js';
import { compile, type Program } from '../../src/program/compile.js';
import type { Value } from '../../src/program/graph.js';

const loaded = loadAddon();
if (typeof loaded === 'string') throw new Error(loaded);
export const addon: Addon = loaded;

export function native(isa = addon.isas[0], threads = 1): LocalEngine {
  return nativeEngine(addon, { isa, threads, cores: threads });
}

/** Each instruction set, and the reference engine, by name. */
export const engines: [string, LocalEngine][] = [
  ...addon.isas.map((isa): [string, LocalEngine] => [isa, native(isa)]),
  ['reference', referenceEngine],
];

export interface Case {
  program: Program;
  batch: Batch;
}

export function batchOf(count: number, rest: Partial<Batch> = {}): Batch {
  return { seed: 1, stream: 0, replicates: 1, first: 0, count, ...rest };
}

/** Keeps each traced value in a table of its own. `columns` are what the trace loads. */
export function tabulating(trace: () => Value[], columns: number[][]): Case {
  const inputColumns = columns.length;
  return {
    program: compile(() => ({ tables: trace().map((value) => [value]), inputColumns })),
    batch: batchOf(columns[0].length, { input: new Float64Array(columns.flat()) }),
  };
}

/** Points that fill the interval evenly, and are no round numbers. */
export function spread(low: number, high: number, count: number): number[] {
  const golden = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: count }, (_, i) => low + (high - low) * (((i + 1) * golden) % 1));
}

/** The first place where the arrays differ by more than `allowed`, in words. NaN equals NaN. */
export function firstDifference(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  allowed?: (expected: number, index: number) => number,
): string | undefined {
  if (actual.length !== expected.length) return `${actual.length} values, not ${expected.length}`;
  for (let i = 0; i < actual.length; i++) {
    if (Object.is(actual[i], expected[i])) continue;
    const comparable = allowed && Number.isFinite(expected[i]);
    if (comparable && Math.abs(actual[i] - expected[i]) <= allowed(expected[i], i)) continue;
    return `value ${i} is ${actual[i]}, not ${expected[i]}`;
  }
}
