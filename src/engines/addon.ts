// Finding the addon. Its absence is an ordinary situation: package managers may skip its build.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type { Program } from '../program/compile.js';
import { OPERATIONS } from '../program/operations.js';
import type { Batch, Outcome } from './engine.js';

export interface Settings {
  isa: string;
  /** The most threads that may work on this batch. */
  threads: number;
  /** The threads that the pool should have for all batches together. */
  cores: number;
}

export interface Addon {
  /** Fastest first. */
  isas: string[];
  operations: string[];
  runSync(program: Program, batch: Batch, settings: Settings): Outcome;
  /** Returns the way to cancel. `done` gets nothing after that, or when memory runs out. */
  start(
    program: Program,
    batch: Batch,
    settings: Settings,
    done: (outcome?: Outcome) => void,
  ): () => void;
}

type Bindings = (options: { bindings: string; module_root: string; try: string[][] }) => Addon;

function find(): Addon | string {
  try {
    const require = createRequire(import.meta.url);
    const addon = (require('bindings') as Bindings)({
      bindings: 'pathwise.node',
      module_root: dirname(require.resolve('pathwise/package.json')),
      try: [
        ['module_root', 'build', 'Release', 'bindings'],
        ['module_root', 'prebuilds', `${process.platform}-${process.arch}`, 'bindings'],
      ],
    });
    const current = addon.operations.join() === OPERATIONS.join();
    return current ? addon : 'it was built from another version';
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    return reason.startsWith('Could not locate') ? 'it has not been built' : reason;
  }
}

let found: Addon | string | undefined;

/** The addon, or what went wrong and how to mend it. */
export function loadAddon(): Addon | string {
  found ??= find();
  return typeof found === 'string'
    ? `The native addon did not load (${found}). Install Python 3, make and a C++20 compiler, then run "npm rebuild pathwise" with install scripts allowed (pnpm: "pnpm approve-builds").`
    : found;
}
