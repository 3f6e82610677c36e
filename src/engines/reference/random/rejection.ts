// Rejection sampling. The first trial takes its two draws from the program, and each further one
// from the counter (sample, attempt, dimension, stream).
import { normalQuantile } from '../../../base/math/normal.js';
import { TILE_SIZE } from '../../engine.js';
import type { Kernel } from '../kernel.js';
import { toUniform, wordsAt } from './draws.js';

/** What a trial gives when it fails. The law must never be negative. */
export const REJECTED = -1;
/** Attempts 0 and 1 of a dimension belong to its plain draws. */
const FIRST_RETRY = 2;
/** At most one gamma trial in 20 fails, so no draw needs this many. */
const MAX_ATTEMPTS = 32;

/** The inputs are the law's parameter, a normal and a uniform. */
export function sampleByRejection(
  trial: (parameter: number, normal: number, uniform: number) => number,
): Kernel {
  return {
    results: 1,
    run({ inputs: [parameters, normals, uniforms], results: [out], tag }, tile) {
      for (let lane = tile.begin; lane < tile.end; lane++) {
        const sample = tile.index * TILE_SIZE + lane;
        let value = trial(parameters[lane], normals[lane], uniforms[lane]);
        for (let attempt = FIRST_RETRY; value === REJECTED && attempt < MAX_ATTEMPTS; attempt++) {
          const words = wordsAt(tile, sample, (sample / 2 ** 32) | (attempt << 8), tag);
          const normal = normalQuantile(toUniform(words[0], words[1]));
          value = trial(parameters[lane], normal, toUniform(words[2], words[3]));
        }
        out[lane] = value;
      }
    },
  };
}
