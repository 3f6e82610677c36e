import { pseudoRandom } from '../noise/noise.js';
import type { Process } from '../process.js';
import type { Path } from './path.js';

/** A path with no steps, from which to read the state today and the discount factor to any time. */
export function pathOfToday(process: Process): Path {
  return process.trace([0], pseudoRandom(process.factors));
}
