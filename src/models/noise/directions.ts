// Sobol's direction numbers, from the primitive polynomials and initial numbers of Joe and Kuo,
// "Constructing Sobol sequences with better two-dimensional projections" (2008). For a polynomial
// x^s + a₁x^(s-1) + … + 1, with ⊕ the exclusive or:
//   v_k = a₁v_(k-1) ⊕ … ⊕ a_(s-1)v_(k-s+1) ⊕ v_(k-s) ⊕ v_(k-s)/2^s.
import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { remembered } from '../../base/remembered.js';

// Sobol points cost twice what pseudo-random ones do. On Asians of 500 and 1,000 dimensions, 32 of
// them left 12% more error than this, and 1,024 only 1% less.
export const SOBOL_DIMENSIONS = 256;

const BITS = 32;
/** In bytes, among the lines of the table that are read. */
const LONGEST_LINE = 128;

let lines: string[] | undefined;

/** A heading, then a line for each dimension but the first: its number, s, a, and m₁ … m_s. */
function readTable(): string[] {
  const file = openSync(createRequire(import.meta.url).resolve('sobol/dims21201.txt'), 'r');
  try {
    const start = Buffer.alloc(SOBOL_DIMENSIONS * LONGEST_LINE);
    return start.toString('latin1', 0, readSync(file, start)).split('\n');
  } finally {
    closeSync(file);
  }
}

function reversed(word: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result |= ((word >>> bit) & 1) << (length - 1 - bit);
  return result >>> 0;
}

function derive(dimension: number): number[] {
  if (dimension === 0) return Array.from({ length: BITS }, (_, bit) => 2 ** bit);
  lines ??= readTable();
  const [, degree, inner, ...initial] = lines[dimension].trim().split(/\s+/).map(Number);
  const numbers = initial.map((m, k) => reversed(m, k + 1));
  for (let k = degree; k < BITS; k++) {
    let next = numbers[k - degree] ^ (numbers[k - degree] << degree);
    for (let i = 1; i < degree; i++) if ((inner >>> (degree - 1 - i)) & 1) next ^= numbers[k - i];
    numbers.push(next >>> 0);
  }
  return numbers;
}

/** With their bits reversed, as the `sobol` operation takes them. */
export const directionNumbers = remembered(derive);
