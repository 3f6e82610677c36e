// Sobol's direction numbers, from the primitive polynomials and initial numbers of Joe and Kuo,
// "Constructing Sobol sequences with better two-dimensional projections" (2008). For a polynomial
// x^s + a₁x^(s-1) + … + 1, with ⊕ the exclusive or:
//   v_k = a₁v_(k-1) ⊕ … ⊕ a_(s-1)v_(k-s+1) ⊕ v_(k-s) ⊕ v_(k-s)/2^s.
import { remembered } from '../../base/remembered.js';
import { JOE_KUO } from './joe-kuo.js';

// Sobol points cost twice what pseudo-random ones do. On Asians of 500 and 1,000 dimensions, 32 of
// them left 12% more error than this, and 1,024 only 1% less.
export const SOBOL_DIMENSIONS = 256;

const BITS = 32;

const ENTRIES = JOE_KUO.split(';');

function reversed(word: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result |= ((word >>> bit) & 1) << (length - 1 - bit);
  return result >>> 0;
}

function derive(dimension: number): number[] {
  if (dimension === 0) return Array.from({ length: BITS }, (_, bit) => 2 ** bit);
  const [degree, inner, ...initial] = ENTRIES[dimension - 1].trim().split(' ').map(Number);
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
