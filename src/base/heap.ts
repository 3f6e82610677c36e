// How much of the JavaScript heap is left. V8 ends the whole process when it runs out, so a trace
// must stop before that. Node's modules for this are slow to load, and small jobs never need them.
import { PathwiseError } from './errors.js';

/**
 * Shares of the old generation. V8 gives up when live objects stay above 80% of it. Between two
 * collections, it lets garbage fill up to half of what the first one left free.
 */
const MOST_ALIVE = 0.75;
const WORTH_COLLECTING = 0.85;
const MEGABYTE = 2 ** 20;

/** Unlike other limits, this one depends on the process, so no job may fall back on a smaller plan. */
export class OutOfHeap extends PathwiseError {
  constructor() {
    const advice = 'use fewer steps, dates or payoffs, or a larger --max-old-space-size';
    super('LIMIT', `the job needs more of the heap than is left: ${advice}`);
  }
}

/** V8 reports only the sum of its two generations, and what lives long must fit in the old one. */
function oldGeneration(heapLimit: number): number {
  const { resourceLimits } = process.getBuiltinModule('node:worker_threads');
  const young = resourceLimits?.maxYoungGenerationSizeMb;
  if (young) return heapLimit - young * MEGABYTE;
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const given = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1);
  return given ? Math.min(heapLimit, Number(given[1]) * MEGABYTE) : 0.8 * heapLimit;
}

/** Until a collection has run, the garbage of an earlier job cannot be told from live objects. */
function collectGarbage(): void {
  if (globalThis.gc) return void globalThis.gc();
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  try {
    setFlagsFromString('--expose-gc');
    const collect = process.getBuiltinModule('node:vm').runInNewContext('gc');
    setFlagsFromString('--no-expose-gc');
    collect();
  } catch {
    // Another runtime may have no such flag. Its garbage then counts as alive.
  }
}

function shareInUse(moreBytes: number): number {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics();
  return (heap.used_heap_size + moreBytes) / oldGeneration(heap.heap_size_limit);
}

/** Throws unless the heap has room for this much more. */
export function checkHeap(bytes: number): void {
  // Bun has no fixed heap, and reports a limit that follows its use.
  if (process.versions.bun || shareInUse(bytes) < WORTH_COLLECTING) return;
  collectGarbage();
  if (shareInUse(bytes) > MOST_ALIVE) throw new OutOfHeap();
}
