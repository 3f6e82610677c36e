// The coefficients b that minimise Σ (y - b·x)², from the normal equations Σxx′ b = Σxy, by Gaussian
// elimination. A regressor that the earlier ones already explain gets the coefficient 0, so
// collinear and constant ones do no harm.

/**
 * `products` is the symmetric matrix of Σ products of [y, x₁, x₂ …], row after row, and is
 * overwritten. A regressor is left out when what remains of its Σx² is at most its `negligible`.
 */
export function leastSquares(products: number[], negligible: readonly number[]): number[] {
  // Most jobs have one control, and fit it once for each of 32 replicates.
  if (negligible.length === 1) return [products[3] > negligible[0] ? products[2] / products[3] : 0];
  const size = negligible.length + 1;
  const coefficients = negligible.map(() => 0);
  const isUsed = (i: number): boolean => products[i * size + i] > negligible[i - 1];
  for (let pivot = 1; pivot < size; pivot++) {
    if (!isUsed(pivot)) continue;
    for (let row = pivot + 1; row < size; row++) {
      const factor = products[row * size + pivot] / products[pivot * size + pivot];
      products[row * size] -= factor * products[pivot * size];
      for (let column = pivot + 1; column < size; column++) {
        products[row * size + column] -= factor * products[pivot * size + column];
      }
    }
  }
  for (let row = size - 1; row >= 1; row--) {
    if (!isUsed(row)) continue;
    let rest = products[row * size];
    for (let column = row + 1; column < size; column++) {
      rest -= products[row * size + column] * coefficients[column - 1];
    }
    coefficients[row - 1] = rest / products[row * size + row];
  }
  return coefficients;
}
