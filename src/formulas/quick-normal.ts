// Φ by cubic Hermite interpolation in a table, for the American formula, which takes thousands of
// values of it for one price. The error is under 2e-10, and under 1e-5 of Φ itself in the left tail.

import { normalCdf, normalDensity } from '../base/math/normal.js';

const PER_UNIT = 64;
const REACH = 9;

/** At each point Φ, then its change over one cell at its slope there. */
let table: Float64Array | undefined;

function tabulate(): Float64Array {
  return Float64Array.from({ length: 2 * (2 * REACH * PER_UNIT + 2) }, (_, i) => {
    const z = (i >> 1) / PER_UNIT - REACH;
    return i % 2 ? normalDensity(z) / PER_UNIT : normalCdf(z);
  });
}

export function quickNormalCdf(z: number): number {
  if (!(Math.abs(z) < REACH)) return z > 0 ? 1 : normalCdf(z);
  table ??= tabulate();
  const place = (z + REACH) * PER_UNIT;
  const cell = place | 0;
  const t = place - cell;
  const [from, first, last] = [table[2 * cell], table[2 * cell + 1], table[2 * cell + 3]];
  const rise = table[2 * cell + 2] - from;
  return from + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)));
}
