// Means with no co-moments, which is how an adjoint program gives its thousands of derivatives.
// Each kernel adds its share to the record, so any number of them may serve one mean.

import { placeIn } from '../../../program/arithmetic.js';
import type { Kernel, Tile } from '../kernel.js';

function bareMeans({ moments, groupOffsets }: Tile, first: number): Float64Array {
  return moments.subarray(groupOffsets[groupOffsets.length - 2] + first);
}

/** The mean of the first register times each of the others. */
export const meanProducts: Kernel = {
  results: 0,
  run({ inputs: [x, ...others], tag }, tile) {
    const means = bareMeans(tile, tag);
    for (const [i, y] of others.entries()) {
      let total = 0;
      for (let lane = tile.begin; lane < tile.end; lane++) total += x[lane] * y[lane];
      means[i] += total / (tile.end - tile.begin);
    }
  },
};

/** The transpose of `lookup`: each lane's value goes to the mean that its position names. */
export const scatter: Kernel = {
  results: 0,
  run({ inputs: [positions, values], tag, data }, tile) {
    const means = bareMeans(tile, tag);
    for (let lane = tile.begin; lane < tile.end; lane++) {
      means[placeIn(data, positions[lane])] += values[lane] / (tile.end - tile.begin);
    }
  },
};
