// The power p in size ≈ c / steps^p, by least squares on the logarithms.

export interface Point {
  steps: number;
  size: number;
}

/** Undefined unless two different step counts have a size above zero. */
export function fitRate(points: readonly Point[]): number | undefined {
  const logs = points
    .filter(({ size }) => size > 0)
    .map(({ steps, size }) => [Math.log2(steps), Math.log2(size)]);
  if (logs.every(([x]) => x === logs[0][0])) return undefined;
  const centre = logs.reduce((sum, [x]) => sum + x, 0) / logs.length;
  const spread = logs.reduce((sum, [x]) => sum + (x - centre) ** 2, 0);
  return logs.reduce((sum, [x, y]) => sum + (centre - x) * y, 0) / spread;
}
