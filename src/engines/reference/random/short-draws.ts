// The draws of single precision, 32 random bits each.
//
// The first half of a tile's words give each pair of normals its radius, so that tails reach 6.7,
// and the second half its angle.
import { TILE_SIZE } from '../../engine.js';
import type { Tile } from '../kernel.js';
import { ars } from './ars.js';

const HALF = TILE_SIZE / 2;
const words = new Uint32Array(TILE_SIZE);
const block = new Uint32Array(4);

/** A word for each lane, valid until the next call. */
function randomWords({ seed, stream, index }: Tile, dimension: number): Uint32Array {
  const key = [seed, seed / 2 ** 32, 0, 0];
  for (let lane = 0; lane < TILE_SIZE; lane += 4) {
    const position = (index * TILE_SIZE + lane) / 4;
    block.set([position, position / 2 ** 32, dimension, stream]);
    ars(block, key);
    words.set(block, lane);
  }
  return words;
}

/** The middle of one of 2^32 equal cells of (0, 1). */
export function cellOf(word: number): number {
  return (word + 0.5) / 2 ** 32;
}

/** The same, but never so near 1 that a float would round it up. */
export function shortUniform(word: number, { precision }: Tile): number {
  return precision === 'single' || precision === 'coarse'
    ? Math.min(cellOf(word), 1 - 2 ** -24)
    : cellOf(word);
}

/**
 * Two normals by the transform of Box and Muller (1958), half a tile apart. `angle` has 22 bits, and
 * the top 2 of the 32 in `signs` choose the quadrant.
 */
export function boxMuller(
  u: number,
  angle: number,
  signs: number,
  out: Float64Array,
  lane: number,
): void {
  const radius = Math.sqrt(-2 * Math.log(u));
  const turn = (((angle & 0x3fffff) + 0.5) / 2 ** 22) * (Math.PI / 2);
  out[lane] = (signs & 0x80000000 ? -radius : radius) * Math.cos(turn);
  out[lane + HALF] = (signs & 0x40000000 ? -radius : radius) * Math.sin(turn);
}

export function fillShortNormals(out: Float64Array, tile: Tile, dimension: number): void {
  const random = randomWords(tile, dimension);
  for (let lane = 0; lane < HALF; lane++) {
    const angle = random[HALF + lane];
    boxMuller(cellOf(random[lane]), angle >>> 1, angle, out, lane);
  }
}

export function fillShortUniforms(out: Float64Array, tile: Tile, dimension: number): void {
  const random = randomWords(tile, dimension);
  for (let lane = 0; lane < TILE_SIZE; lane++) out[lane] = shortUniform(random[lane], tile);
}
