// Where the addon's binaries lie, and whether they can be trusted. Each holds the digest of its
// sources, since neither git nor a tarball keeps the times of files.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const isMusl =
  process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const PLATFORM = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BUILD = join(ROOT, 'build', 'Release');
export const PREBUILDS = join(ROOT, 'prebuilds');
export const PREBUILD = join(PREBUILDS, PLATFORM);
export const BINARY = 'pathwise.node';

/** The same on every system, whatever its separators and line ends. */
export function sourceDigest() {
  const sources = ['native/addon', 'native/engine', 'native/kernels'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => /\.(cc|h)$/.test(name))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  );
  const hash = createHash('sha256');
  for (const path of ['binding.gyp', ...sources.sort()]) {
    hash.update(readFileSync(join(ROOT, path), 'utf8').replaceAll('\r', ''));
  }
  return hash.digest('hex');
}

/** Whether the folder's binary was built from the present sources. */
export function isCurrent(folder) {
  const binary = join(folder, BINARY);
  return existsSync(binary) && readFileSync(binary).includes(sourceDigest());
}

/** It loads in another process, because a binary made for another C library can crash. */
export function isUsable(folder) {
  const load = ['--eval', 'require(process.argv[1])', join(folder, BINARY)];
  return isCurrent(folder) && spawnSync(process.execPath, load, { stdio: 'ignore' }).status === 0;
}
