// A trace keeps a core busy for seconds. Where cores are few, the host's event loop must come first.
import { getPriority, setPriority } from 'node:os';
import { compile } from '../../program/compile.js';
import { chooseEngine } from '../choose.js';

/**
 * In steps of `nice`, of which 19 is the last. It leaves a planner a tenth of a contested core. On two
 * cores the example service's 99th percentile was 55 ms with it and 113 ms without, and beside four
 * busy processes 320 ms and 560 ms.
 */
const LOWER_BY = 10;
/** About a millisecond of work, which is too much for the calling thread to run by itself. */
const STARTS_THE_POOL = { seed: 0, stream: 0, replicates: 1, first: 0, count: 2 ** 22 };

/** Only on Linux does each thread have a priority of its own. */
export function giveWayToHost(): void {
  if (process.platform !== 'linux' || process.versions.bun || process.versions.deno) return;
  try {
    // The addon's threads serve the host too, and would inherit the priority if they started later.
    const { engine } = chooseEngine({ engine: 'native' });
    engine
      .run(
        compile(() => ({ groups: [[0]] })),
        STARTS_THE_POOL,
      )
      .catch(() => {});
    setPriority(Math.min(getPriority() + LOWER_BY, 19));
  } catch {
    // With no addon, or in a sandbox that forbids it, the planner works at the priority that it has.
  }
}
