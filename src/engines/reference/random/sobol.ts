// One coordinate of Sobol's sequence: point n is the exclusive or of the direction numbers at the
// set bits of n. Each (seed, stream, dimension) has its own nested scrambling (Owen 1995), done by
// a hash in which a bit depends only on those below it (Laine and Karras 2011, with Vegdahl's
// constants). The direction numbers therefore arrive with their bits reversed.
import { normalQuantile } from '../../../base/math/normal.js';
import { TILE_SIZE } from '../../engine.js';
import type { Kernel, Tile } from '../kernel.js';
import { wordsAt } from './draws.js';
import { cellOf, shortUniform } from './short-draws.js';

function scramble(point: number, offset: number, multiplier: number): number {
  let x = point ^ Math.imul(point, 0x3d20adea);
  x = Math.imul(x + offset, multiplier);
  x ^= Math.imul(x, 0x05526c56);
  return x ^ Math.imul(x, 0x53a22864);
}

function reverse(word: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 32; bit++) reversed = (reversed << 1) | ((word >>> bit) & 1);
  return reversed >>> 0;
}

function ofPoints(convert: (digits: number, tile: Tile) => number): Kernel {
  return {
    results: 1,
    run({ results: [out], data: directions, tag }, tile) {
      // No pseudo-random draw has this counter: it stands for the last of 2^24 attempts.
      const [offset, multiplier] = wordsAt(tile, 0xffffffff, 0xffffffff, tag);
      for (let lane = tile.begin; lane < tile.end; lane++) {
        let point = 0;
        for (let n = (tile.index * TILE_SIZE + lane) | 0, bit = 0; n !== 0; n >>>= 1, bit++) {
          if (n & 1) point ^= directions[bit];
        }
        out[lane] = convert(reverse(scramble(point, offset, multiplier | 1)), tile);
      }
    },
  };
}

export const sobol = ofPoints(shortUniform);

export const sobolNormal = ofPoints((digits) => normalQuantile(cellOf(digits)));
