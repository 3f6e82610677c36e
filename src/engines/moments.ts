// Merging moments, by Chan, Golub and LeVeque's (1979) form of Welford's update. With δ the
// difference of the means,
//   mean = mean₁ + δ n₂/n,   C = C₁ + C₂ + δx δy n₁n₂/n.
// A record is the count, then for each group its means and the lower triangle of its co-moments.
// A last group of size -n holds n bare means, with no co-moments.
// native/engine/moments.cc does the same arithmetic in the same order.

function groupLength(size: number): number {
  return size < 0 ? -size : size + (size * (size + 1)) / 2;
}

export function recordLength(groups: Int32Array): number {
  return groups.reduce((length, size) => length + groupLength(size), 1);
}

/** Where each group starts in a record. */
export function groupOffsets(groups: Int32Array): number[] {
  const offsets = [1];
  for (const size of groups) offsets.push(offsets[offsets.length - 1] + groupLength(size));
  return offsets;
}

/** Merges record by record, so it serves any number of replicates. */
export function mergeMoments(
  groups: Int32Array,
  left: Float64Array,
  right: Float64Array,
): Float64Array {
  const merged = left.slice();
  for (let at = 0; at < merged.length; ) {
    const share = right[at] / (left[at] + right[at]);
    const weight = left[at] * share;
    merged[at] += right[at++];
    for (const size of groups) {
      const means = at;
      const shift = (i: number): number => right[means + i] - left[means + i];
      for (let i = 0; i < Math.abs(size); i++) merged[at++] += shift(i) * share;
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++, at++) merged[at] += right[at] + shift(i) * shift(j) * weight;
      }
    }
  }
  return merged;
}

/** One group of one record. */
export class Moments {
  constructor(
    private readonly numbers: Float64Array,
    private readonly start: number,
    readonly size: number,
    readonly count: number,
  ) {}

  mean(i = 0): number {
    return this.numbers[this.start + i];
  }

  /** Σ (xᵢ - x̄ᵢ)(xⱼ - x̄ⱼ) */
  comoment(i = 0, j = i): number {
    const row = Math.max(i, j);
    return this.numbers[this.start + this.size + (row * (row + 1)) / 2 + Math.min(i, j)];
  }

  /** The sample variance, or 0 for a single sample. */
  variance(i = 0): number {
    return this.comoment(i) / Math.max(1, this.count - 1);
  }
}

/** The moments as [group][replicate]. */
export function readMoments(groups: Int32Array, numbers: Float64Array): Moments[][] {
  const offsets = groupOffsets(groups);
  const length = offsets[groups.length];
  const read: Moments[][] = [];
  for (let group = 0; group < groups.length && groups[group] > 0; group++) {
    read.push([]);
    for (let record = 0; record < numbers.length; record += length) {
      read[group].push(
        new Moments(numbers, record + offsets[group], groups[group], numbers[record]),
      );
    }
  }
  return read;
}
