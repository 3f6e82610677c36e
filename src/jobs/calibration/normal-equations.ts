// Dense symmetric systems, for the steps of a fit. A matrix is a list of rows, of which only the lower
// triangle is kept. A surface has hundreds of unknowns, so these loops are much of its fit.

export type Triangle = Float64Array[];

/** Rows of zeros in one buffer. Hundreds of buffers would keep the garbage collector busy. */
export function zeros(count: number, lengthOf: (row: number) => number): Float64Array[] {
  const ends = [0];
  for (let row = 0; row < count; row++) ends.push(ends[row] + lengthOf(row));
  const buffer = new Float64Array(ends[count]);
  return ends.slice(1).map((end, row) => buffer.subarray(ends[row], end));
}

export function dot(a: Float64Array, b: Float64Array, from = 0, to = a.length): number {
  // Four sums, so that no addition waits for the one before.
  let [first, second, third, fourth] = [0, 0, 0, 0];
  let i = from;
  for (; i + 3 < to; i += 4) {
    first += a[i] * b[i];
    second += a[i + 1] * b[i + 1];
    third += a[i + 2] * b[i + 2];
    fourth += a[i + 3] * b[i + 3];
  }
  for (; i < to; i++) first += a[i] * b[i];
  return first + second + (third + fourth);
}

/** J′WJ, from the columns of J. Those of a surface start with many zeros, which are skipped. */
export function weightedProducts(
  columns: readonly Float64Array[],
  weights: Float64Array,
): Triangle {
  const weighted = new Float64Array(weights.length);
  return zeros(columns.length, (row) => row + 1).map((products, row) => {
    const column = columns[row];
    const from = Math.max(
      column.findIndex((value) => value !== 0),
      0,
    );
    for (let i = from; i < column.length; i++) weighted[i] = column[i] * weights[i];
    for (let other = 0; other <= row; other++)
      products[other] = dot(weighted, columns[other], from);
    return products;
  });
}

/**
 * Cholesky's factor of the matrix with `damping` added to its diagonal, or undefined if that is not
 * positive definite. An unknown that is `frozen` gets an infinite pivot, so no solution moves it.
 */
export function cholesky(
  matrix: Triangle,
  damping: number,
  frozen: readonly boolean[],
): Triangle | undefined {
  const factor = zeros(matrix.length, (row) => row + 1);
  for (const [i, given] of matrix.entries()) {
    const row = factor[i];
    for (let j = 0; j < i && !frozen[i]; j++)
      row[j] = (given[j] - dot(row, factor[j], 0, j)) / factor[j][j];
    const pivot = frozen[i] ? Infinity : given[i] + damping - dot(row, row, 0, i);
    if (!(pivot > 0)) return undefined;
    row[i] = Math.sqrt(pivot);
  }
  return factor;
}

export function solve(factor: Triangle, right: Float64Array): Float64Array {
  const solution = right.slice();
  for (const [i, row] of factor.entries())
    solution[i] = (right[i] - dot(row, solution, 0, i)) / row[i];
  for (let i = factor.length - 1; i >= 0; i--) {
    const row = factor[i];
    const value = solution[i] / row[i];
    solution[i] = value;
    for (let j = 0; j < i; j++) solution[j] -= row[j] * value;
  }
  return solution;
}

/** x′Ax. */
export function quadraticForm(matrix: Triangle, x: Float64Array): number {
  return matrix.reduce((sum, row, i) => sum + x[i] * (2 * dot(row, x, 0, i) + row[i] * x[i]), 0);
}
