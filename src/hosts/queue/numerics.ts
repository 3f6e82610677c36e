// A cluster gives the same bits as its client would alone. So a shard names the client's build and
// arithmetic, and a worker either computes in the same way or refuses.

import { PathwiseError } from '../../base/errors.js';
import { VERSION } from '../../base/version.js';
import { capabilities, chooseEngine } from '../../engines/choose.js';
import type { Engine } from '../../engines/engine.js';
import type { Run } from '../../engines/run.js';
import { OPERATIONS } from '../../program/operations.js';
import { type Arithmetic, digestOf } from './wire.js';

/** The list of operations tells apart builds between two releases. */
export const BUILD = `${VERSION}+${digestOf(OPERATIONS.join()).slice(0, 8)}`;

export function arithmeticOf(engine: Engine, { isa = capabilities().isa }: Run): Arithmetic {
  if (engine.name === 'reference') return 'reference';
  return isa === 'baseline' ? 'baseline' : 'fused';
}

function refusal(reason: string): PathwiseError {
  return new PathwiseError('UNSUPPORTED', reason);
}

export function checkBuild(build: string): void {
  if (build === BUILD) return;
  throw refusal(
    `the worker runs pathwise ${BUILD} and the client ${build}, which must be the same`,
  );
}

/** This machine's engine that gives the bits of that arithmetic. */
export function engineFor(arithmetic: Arithmetic, threads?: number): Engine {
  if (arithmetic === 'reference') return chooseEngine({ engine: 'reference' }).engine;
  const { native, isa } = capabilities();
  if (!native) throw refusal('the worker has no native addon: run "npx pathwise info" there');
  if (arithmetic === 'fused' && isa === 'baseline') {
    throw refusal('the worker has no fused multiply-add: set run.isa to "baseline" to use it');
  }
  return chooseEngine({ isa: arithmetic === 'fused' ? isa : 'baseline', threads }).engine;
}
