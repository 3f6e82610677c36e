// What a kernel of the reference engine works with: native/engine/kernel.h in plain arrays.
import type { Batch } from '../engine.js';

export interface Tile {
  seed: number;
  stream: number;
  precision: Batch['precision'];
  /** Lane i is sample index * TILE_SIZE + i. */
  index: number;
  /** The lanes that count. */
  begin: number;
  end: number;
  moments: Float64Array;
  groupOffsets: readonly number[];
  /** Where lane 0 stands in the input and the tables. It may be negative. */
  row: number;
  rows: number;
  input: Float64Array;
  tables: readonly Float64Array[];
  tableWidth: number;
}

/** A result may be the same array as an input, so a kernel reads a lane before it writes it. */
export interface Instruction {
  inputs: readonly Float64Array[];
  results: readonly Float64Array[];
  data: Float64Array;
  tag: number;
}

export interface Kernel {
  results: 0 | 1 | 2;
  run(instruction: Instruction, tile: Tile): void;
}

export function lanewise(scalar: (a: number, b: number, c: number) => number): Kernel {
  return {
    results: 1,
    run({ inputs: [a, b = a, c = a], results: [out] }, { begin, end }) {
      for (let lane = begin; lane < end; lane++) out[lane] = scalar(a[lane], b[lane], c[lane]);
    },
  };
}

/** A step with two results. `prepare` reads the instruction's data, and returns one path's step. */
export function pairwise(
  prepare: (data: Float64Array) => (a: number, b: number, c: number, d: number) => [number, number],
): Kernel {
  return {
    results: 2,
    run({ inputs: [a, b = a, c = a, d = a], results, data }, { begin, end }) {
      const step = prepare(data);
      for (let lane = begin; lane < end; lane++) {
        const next = step(a[lane], b[lane], c[lane], d[lane]);
        results[0][lane] = next[0];
        results[1][lane] = next[1];
      }
    },
  };
}
