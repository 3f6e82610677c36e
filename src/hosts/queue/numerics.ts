// A cluster gives the same bits as its client would alone. So a shard says how its client computes,
// and a worker either computes in the same way or refuses. A version does not settle that: the
// digest of the addon's sources tells builds apart, and one tile that both sides run catches what
// else may differ, such as the compiler or the JavaScript engine's own `exp`.

import { PathwiseError } from '../../base/errors.js';
import { VERSION } from '../../base/version.js';
import { loadAddon } from '../../engines/addon.js';
import { capabilities, chooseEngine } from '../../engines/choose.js';
import { type Engine, TILE_SIZE } from '../../engines/engine.js';
import type { Run } from '../../engines/run.js';
import type { Program } from '../../program/compile.js';
import { OPERATIONS } from '../../program/operations.js';
import { type Arithmetic, digestOf, type Numerics } from './wire.js';

/** The list of operations tells apart builds between two releases. */
export const BUILD = `${VERSION}+${digestOf(OPERATIONS.join()).slice(0, 8)}`;

export function arithmeticOf(engine: Engine, { isa = capabilities().isa }: Run): Arithmetic {
  if (engine.name === 'reference') return 'reference';
  return isa === 'baseline' ? 'baseline' : 'fused';
}

function sourcesOf(arithmetic: Arithmetic): string {
  const addon = loadAddon();
  return arithmetic === 'reference' || typeof addon === 'string' ? '' : String(addon.sources);
}

async function proofOf(engine: Engine, program: Program, signal?: AbortSignal): Promise<string> {
  const tile = { seed: 0, stream: 0, replicates: 1, first: 0, count: TILE_SIZE };
  // As text, since processors differ in the bits of a NaN.
  return digestOf((await engine.run(program, tile, signal)).moments.join());
}

export async function numericsOf(
  engine: Engine,
  arithmetic: Arithmetic,
  program: Program,
  signal: AbortSignal,
): Promise<Numerics> {
  const proof = await proofOf(engine, program, signal);
  return { arithmetic, sources: sourcesOf(arithmetic), proof };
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
export function engineFor(arithmetic: Arithmetic, sources: string, threads?: number): Engine {
  if (arithmetic === 'reference') return chooseEngine({ engine: 'reference' }).engine;
  const { native, isa } = capabilities();
  if (!native) throw refusal('the worker has no native addon: run "npx pathwise info" there');
  if (arithmetic === 'fused' && isa === 'baseline') {
    throw refusal('the worker has no fused multiply-add: set run.isa to "baseline" to use it');
  }
  if (sources !== sourcesOf(arithmetic)) {
    throw refusal("the worker's addon was built from other sources than the client's");
  }
  return chooseEngine({ isa: arithmetic === 'fused' ? isa : 'baseline', threads }).engine;
}

const proofs = new WeakMap<Program, Partial<Record<Arithmetic, string>>>();

/** It runs the tile once for each program and arithmetic. */
export async function checkProof(
  engine: Engine,
  arithmetic: Arithmetic,
  program: Program,
  proof: string,
): Promise<void> {
  const known = proofs.get(program) ?? {};
  proofs.set(program, known);
  known[arithmetic] ??= await proofOf(engine, program);
  if (known[arithmetic] !== proof) {
    throw refusal('the worker gets other bits than the client from the same paths');
  }
}
