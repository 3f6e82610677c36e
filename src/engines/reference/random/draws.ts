// The draws of double precision, as pure functions of (seed, stream, sample, dimension, attempt).
//
// Of the 64 bits of a pair of normals, the top 2 choose the quadrant, 22 make the angle within it,
// and the low 40 make the radius, so that tails reach 7.5.
//
// One counter serves four samples of the same dimension, a quarter of a tile apart.
import { TILE_SIZE } from '../../engine.js';
import type { Kernel, Tile } from '../kernel.js';
import { philox } from './philox.js';
import { boxMuller, fillShortNormals, fillShortUniforms } from './short-draws.js';

const QUARTER = TILE_SIZE / 4;
const words = new Uint32Array(4);

/** Four random words, valid until the next call. */
export function wordsAt(tile: Tile, low: number, high: number, dimension: number): Uint32Array {
  words[0] = low;
  words[1] = high;
  words[2] = dimension;
  words[3] = tile.stream;
  philox(words, tile.seed | 0, (tile.seed / 2 ** 32) | 0);
  return words;
}

function randomWords(tile: Tile, dimension: number, lane: number, attempt: number): Uint32Array {
  const position = tile.index * QUARTER + lane;
  return wordsAt(tile, position, (position / 2 ** 32) | (attempt << 8), dimension);
}

/** The middle of one of 2^52 equal cells of (0, 1). */
export function toUniform(high: number, low: number): number {
  return (high * 2 ** 20 + (low >>> 12) + 0.5) / 2 ** 52;
}

export function writeNormals(high: number, low: number, out: Float64Array, lane: number): void {
  boxMuller(((high & 0xff) * 2 ** 32 + low + 0.5) / 2 ** 40, high >>> 8, high, out, lane);
}

/** Fills the whole tile, from attempt 0. */
export const normal: Kernel = {
  results: 1,
  run({ results: [out], tag: dimension }, tile) {
    if (tile.precision) return fillShortNormals(out, tile, dimension);
    for (let lane = 0; lane < QUARTER; lane++) {
      const random = randomWords(tile, dimension, lane, 0);
      writeNormals(random[0], random[1], out, lane);
      writeNormals(random[2], random[3], out, lane + QUARTER);
    }
  },
};

/** Fills the whole tile, half from each of attempts 0 and 1. */
export const uniform: Kernel = {
  results: 1,
  run({ results: [out], tag: dimension }, tile) {
    if (tile.precision) return fillShortUniforms(out, tile, dimension);
    for (let half = 0; half < 2; half++) {
      for (let lane = 0; lane < QUARTER; lane++) {
        const random = randomWords(tile, dimension, lane, half);
        out[lane + 2 * half * QUARTER] = toUniform(random[0], random[1]);
        out[lane + (2 * half + 1) * QUARTER] = toUniform(random[2], random[3]);
      }
    }
  },
};
