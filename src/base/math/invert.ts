// The inverse of a matrix of loadings, by Gauss and Jordan's elimination with partial pivoting.

// A matrix counts as nearly singular if a state has less than this share of its noise to itself,
// since its likelihood ratio is then too noisy. At this share a digital's delta was already 16
// times as noisy as by a bump.
const LEAST_OWN_SHARE = 0.02;

/** Undefined if the matrix is nearly singular. */
export function invert(
  matrix: readonly (readonly number[])[],
): { inverse: number[][]; logDeterminant: number } | undefined {
  const size = matrix.length;
  const lengths = matrix.map((row) => Math.hypot(...row));
  const rows = matrix.map((row, i) =>
    [...row, ...row.map((_, j) => Number(i === j))].map((entry) => entry / lengths[i]),
  );
  let logDeterminant = lengths.reduce((total, length) => total + Math.log(length), 0);
  for (let j = 0; j < size; j++) {
    const sizes = rows.map((row, i) => (i < j ? 0 : Math.abs(row[j])));
    const largest = Math.max(...sizes);
    if (!(largest > LEAST_OWN_SHARE)) return undefined;
    const [pivot] = rows.splice(sizes.indexOf(largest), 1);
    const unit = pivot.map((entry) => entry / pivot[j]);
    for (const [i, row] of rows.entries()) rows[i] = row.map((x, k) => x - row[j] * unit[k]);
    rows.splice(j, 0, unit);
    logDeterminant += Math.log(largest);
  }
  return { inverse: rows.map((row) => row.slice(size)), logDeterminant };
}
