import { type Engine, isDivisible } from '../../engines/engine.js';
import type { Link } from './link.js';
import { numericsOf } from './numerics.js';
import { Round } from './round.js';
import type { Arithmetic } from './wire.js';

/** A batch that takes one core less than this is done locally sooner than it could be sent. */
const WORTH_SENDING_NANOSECONDS = 2e6;

/**
 * The workers as an engine, which gives the same bits as `local`. A batch that is tiny, or cannot be
 * divided, runs on `local` itself.
 */
export function queueEngine(link: Link, local: Engine, arithmetic: Arithmetic): Engine {
  const coreSpeed = Math.min(local.speed, 1);
  return {
    name: local.name,
    // Callers cut a slow batch up to report progress, which would leave the workers idle between the
    // parts. An infinite speed stops that, and the round reports progress through `onPart`.
    speed: Number.POSITIVE_INFINITY,
    async run(program, batch, signal = new AbortController().signal, onPart = undefined) {
      const nanoseconds = (program.cost * batch.count * batch.replicates) / coreSpeed;
      if (!isDivisible(program) || nanoseconds < WORTH_SENDING_NANOSECONDS) {
        return local.run(program, batch, signal);
      }
      const numerics = await numericsOf(local, arithmetic, program, signal);
      const round = new Round(link, { program, batch, numerics, nanoseconds, signal, onPart });
      return { moments: await round.run(), tables: [] };
    },
  };
}
