// How many paths fit in memory. Tables are allocated lazily, so without this check a job too large
// would start, and the system would kill the whole process part of the way through.
import { overLimit } from '../../base/errors.js';
import type { Plan } from './plan.js';

const { constants } = process.getBuiltinModule('node:buffer');
const { freemem, totalmem } = process.getBuiltinModule('node:os');

/** What the engine takes in one batch: kMaxValues of native/engine/task.cc. */
const MAX_BYTES = 2 ** 31 * Float64Array.BYTES_PER_ELEMENT;

/** Half of what the machine or the container allows, which leaves room to work on the result. */
function usableBytes(): number {
  const allowed = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  // Only on Linux does free memory include the caches that the system would give up.
  return Math.min(allowed / 2, process.platform === 'linux' ? freemem() : Infinity, MAX_BYTES);
}

export function bytesPerPath({ process, times }: Plan): number {
  return process.names.length * times.length * Float64Array.BYTES_PER_ELEMENT;
}

export function checkRoom(plan: Plan, paths: number, field: string, advice: string): void {
  const largestArrays = constants.MAX_LENGTH * plan.process.names.length;
  const most = Math.floor(Math.min(usableBytes(), largestArrays) / bytesPerPath(plan));
  if (paths <= most) return;
  const gigabytes = Number(((paths * bytesPerPath(plan)) / 1e9).toPrecision(3));
  throw overLimit(
    field,
    `is ${paths}, which needs ${gigabytes} GB, and about ${most} fit in memory: ${advice}`,
  );
}
