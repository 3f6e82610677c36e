export function meanOf(values: readonly number[]): number {
  return values.reduce((total, value) => total + value) / values.length;
}
