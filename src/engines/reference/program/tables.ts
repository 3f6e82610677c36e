// Per-sample values in and out of a program. The input is stored column by column, and a table row
// by row.
import type { Kernel } from '../kernel.js';

export const load: Kernel = {
  results: 1,
  run({ results: [out], tag }, { begin, end, input, row, rows }) {
    for (let lane = begin; lane < end; lane++) out[lane] = input[tag * rows + row + lane];
  },
};

export const store: Kernel = {
  results: 0,
  run({ inputs, tag }, { begin, end, tables, tableWidth, row }) {
    const table = tables[Math.floor(tag / tableWidth)];
    const column = tag % tableWidth;
    for (const [i, values] of inputs.entries()) {
      for (let lane = begin; lane < end; lane++) {
        table[(row + lane) * tableWidth + column + i] = values[lane];
      }
    }
  },
};
