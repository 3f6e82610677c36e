// Shards are branches of the tree of moments, and merge as the tree does. So neither their size nor
// the order in which they finish changes a bit of the result.
import { type Batch, splitBatch } from '../../engines/engine.js';
import { mergeMoments } from '../../engines/moments.js';

export interface Piece {
  batch: Batch;
  /** To be called once. */
  deliver(moments: Float64Array): void;
}

/**
 * Cuts `whole` into pieces of at most `samples`, or one tile. When the last piece is delivered,
 * `whole` is delivered too.
 */
export function* cut(groups: Int32Array, whole: Piece, samples: number): Generator<Piece, void> {
  const halves = whole.batch.count > samples ? splitBatch(whole.batch) : undefined;
  if (!halves) return yield whole;
  const parts: Float64Array[] = [];
  for (const [side, batch] of halves.entries()) {
    const deliver = (moments: Float64Array): void => {
      parts[side] = moments;
      if (parts[0] && parts[1]) whole.deliver(mergeMoments(groups, parts[0], parts[1]));
    };
    yield* cut(groups, { batch, deliver }, samples);
  }
}
