import { placeIn } from '../../../program/arithmetic.js';
import type { Kernel } from '../kernel.js';
// The arithmetic that needs an instruction's data. The rest is SCALAR in src/program/lanewise.ts.

export const weightedSum: Kernel = {
  results: 1,
  run({ inputs, results: [out], data: weights }, { begin, end }) {
    for (let lane = begin; lane < end; lane++) {
      let sum = 0;
      for (let i = 0; i < inputs.length; i++) sum += inputs[i][lane] * weights[i];
      out[lane] = sum;
    }
  },
};

export const lookup: Kernel = {
  results: 1,
  run({ inputs: [positions], results: [out], data: table }, { begin, end }) {
    for (let lane = begin; lane < end; lane++) out[lane] = table[placeIn(table, positions[lane])];
  },
};
