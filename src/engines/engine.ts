// The one seam: an engine runs a program over a batch of samples. Everything statistical is written
// once, above it.
import type { Program } from '../program/compile.js';

/** The samples that go through a program side by side, and the leaves of the tree of moments. */
export const TILE_SIZE = 256;

/** A coarse run drops nine of a float's 24 bits. native/engine/kernel.h has the same constant. */
export const COARSENING = 512;

/** The samples [first, first + count) of each of `replicates` streams, from `stream` on. */
export interface Batch {
  seed: number;
  stream: number;
  replicates: number;
  first: number;
  count: number;
  /**
   * Default: doubles. Floats have draws of their own. To measure their rounding, a `shadow` runs in
   * doubles on those draws, and a `coarse` run rounds `COARSENING` times as much as floats do.
   */
  precision?: 'single' | 'shadow' | 'coarse';
  /** Stored column by column, each with a row for every sample of every replicate. */
  input?: Float64Array;
}

export interface Outcome {
  /** A record for each replicate: see moments.ts. */
  moments: Float64Array;
  /** Each has a row for every sample of every replicate. */
  tables: Float64Array[];
  /** Whether a batch that named no precision was run in floats: see precision.ts. */
  inFloats?: boolean;
}

export type EngineName = 'native' | 'reference';

export interface Engine {
  name: EngineName;
  /** How much of `Program.cost` it gets through in a nanosecond, roughly. */
  speed: number;
  /**
   * Rejects with the signal's reason. An engine that cuts the batch up itself may give `onPart` the
   * moments of every part, in any order.
   */
  run(
    program: Program,
    batch: Batch,
    signal?: AbortSignal,
    onPart?: (moments: Float64Array) => void,
  ): Promise<Outcome>;
}

export interface LocalEngine extends Engine {
  runSync(program: Program, batch: Batch): Outcome;
}

/**
 * The two branches of the batch in the binary tree over tile indices, unless it lies in one tile.
 * Merging their moments gives the very bits of the whole, however far the splitting goes.
 */
export function splitBatch(batch: Batch): [Batch, Batch] | undefined {
  const { first, count } = batch;
  let size = TILE_SIZE;
  const spans = (): boolean => Math.floor(first / size) !== Math.floor((first + count - 1) / size);
  if (!spans()) return undefined;
  while (spans()) size *= 2;
  const middle = Math.floor(first / size) * size + size / 2;
  return [
    { ...batch, count: middle - first },
    { ...batch, first: middle, count: first + count - middle },
  ];
}

/** Whether the outcome is moments alone, so that the batch may be run in pieces. */
export function isDivisible(program: Program): boolean {
  return program.tables === 0 && program.inputColumns === 0;
}
