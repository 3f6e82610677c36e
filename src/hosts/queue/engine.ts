import { type Engine, isDivisible } from '../../engines/engine.js';
import type { Link } from './link.js';
import { Round } from './round.js';
import type { Arithmetic } from './wire.js';

/** Of one core. Less is done sooner than it could be sent. */
const WORTH_SENDING_NANOSECONDS = 2e6;

/** The workers as an engine. What is tiny, or cannot be cut, stays on `local`, whose bits they give. */
export function queueEngine(link: Link, local: Engine, arithmetic: Arithmetic): Engine {
  const coreSpeed = Math.min(local.speed, 1);
  return {
    name: local.name,
    // A round reports its own parts, so nobody need cut it up, and make the workers wait, to see them.
    speed: Number.POSITIVE_INFINITY,
    async run(program, batch, signal = new AbortController().signal, onPart = undefined) {
      const nanoseconds = (program.cost * batch.count * batch.replicates) / coreSpeed;
      if (!isDivisible(program) || nanoseconds < WORTH_SENDING_NANOSECONDS) {
        return local.run(program, batch, signal);
      }
      const round = new Round(link, { program, batch, arithmetic, nanoseconds, signal, onPart });
      return { moments: await round.run(), tables: [] };
    },
  };
}
