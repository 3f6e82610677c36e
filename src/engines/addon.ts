// Finding the addon. Its absence is an ordinary situation: no prebuild may fit the machine.
import type * as Libc from 'detect-libc';
import { dependency, packageRoot, UNBUNDLE } from '../base/packages.js';
import type { Program } from '../program/compile.js';
import { OPERATIONS } from '../program/operations.js';
import type { Batch, Outcome } from './engine.js';

const { existsSync } = process.getBuiltinModule('node:fs');
const { basename, dirname, join } = process.getBuiltinModule('node:path');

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
  /** The digest of the sources that it was built from. */
  sources: string;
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

const BINARY = 'pathwise.node';
const BUNDLED = `The native addon did not load (a bundler has parted the code from its package). ${UNBUNDLE}`;

/** Such as `linux-x64-musl`, which is also the name of its folder in prebuilds/. */
function platform(): string {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform !== 'linux') return name;
  const { familySync, MUSL } = dependency<typeof Libc>('detect-libc');
  return familySync() === MUSL ? `${name}-musl` : name;
}

/** The Windows prebuild takes Node-API from node.exe by that name, and would crash another host. */
function prebuildsFit(): boolean {
  return process.platform !== 'win32' || basename(process.execPath).toLowerCase() === 'node.exe';
}

/** A binary that was compiled here comes before a prebuild. */
function candidates(root: string): string[] {
  const compiled = join(root, 'build', 'Release', BINARY);
  const prebuilt = join(root, 'prebuilds', platform(), BINARY);
  return (prebuildsFit() ? [compiled, prebuilt] : [compiled]).filter(existsSync);
}

/** The addon, or why this file is not it. */
function open(file: string): Addon | string {
  const bindings = dependency<Bindings>('bindings');
  try {
    const addon = bindings({ bindings: BINARY, module_root: dirname(file), try: [[file]] });
    const current = addon.operations.join() === OPERATIONS.join();
    return current ? addon : 'it was built from another version';
  } catch (error) {
    return (error as Error).message.split('\n')[0];
  }
}

function find(root: string): Addon | string {
  let reason: string | undefined;
  for (const file of candidates(root)) {
    const addon = open(file);
    if (typeof addon !== 'string') return addon;
    reason ??= addon;
  }
  const command = `${process.versions.pnp ? 'yarn' : 'npx'} pathwise build`;
  reason ??= `there is no prebuild for ${platform()}`;
  return `The native addon did not load (${reason}). Run "${command}", which compiles it with Python 3, make and a C++20 compiler.`;
}

let found: Addon | string | undefined;

/** The addon, or what went wrong and how to mend it. */
export function loadAddon(): Addon | string {
  if (found) return found;
  const root = packageRoot();
  try {
    found = root ? find(root) : BUNDLED;
  } catch (error) {
    found = `The native addon did not load: ${(error as Error).message}`;
  }
  return found;
}
