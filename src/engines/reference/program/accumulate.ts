// The means and co-moments Σ (x - x̄)(y - ȳ) of a group of registers over one tile. This is
// Welford's (1962) method a tile at a time: deviations are summed, never raw squares, and
// ../../moments.ts folds the tile into the running totals.
import type { Kernel } from '../kernel.js';

export const accumulate: Kernel = {
  results: 0,
  run({ inputs, tag }, { begin, end, moments, groupOffsets }) {
    const means = moments.subarray(groupOffsets[tag]);
    let at = inputs.length;
    inputs.forEach((x, i) => {
      // Measured from one of its values, a constant has exactly its own mean and no variance.
      let total = 0;
      for (let lane = begin; lane < end; lane++) total += x[lane] - x[begin];
      means[i] = x[begin] + total / (end - begin);
      for (let j = 0; j <= i; j++) {
        let comoment = 0;
        for (let lane = begin; lane < end; lane++) {
          comoment += (x[lane] - means[i]) * (inputs[j][lane] - means[j]);
        }
        means[at++] = comoment;
      }
    });
  },
};
