// Compiles the addon. Failure is no error, since the reference engine can take its place.
// Messages go to the standard error, because `npm pack` prints its result on the standard output.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BUILD, ROOT, sourceDigest, stamp } from './binaries.mjs';

/** A checkout's own, else npm's. Other package managers put theirs on the PATH. */
function nodeGypScript() {
  try {
    return createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  } catch {
    return process.env.npm_config_node_gyp;
  }
}

/** Most installations of Node hold its headers, which spares node-gyp a download. */
function localHeaders() {
  const prefix = join(process.execPath, '..', '..');
  const chosen = process.env.npm_config_nodedir || process.env.npm_config_target;
  const present = existsSync(join(prefix, 'include', 'node', 'common.gypi'));
  return present && !chosen ? { npm_config_nodedir: prefix } : {};
}

export function compile() {
  console.warn('Compiling the native addon of pathwise.');
  // Were node-gyp not even to start, an older binary would go on loading.
  rmSync(BUILD, { recursive: true, force: true });
  const digest = sourceDigest();
  const script = nodeGypScript();
  const command = ['rebuild', '--jobs', 'max', '--loglevel', 'error'];
  const options = { cwd: ROOT, encoding: 'utf8', env: { ...process.env, ...localHeaders() } };
  const { status, stdout, stderr } = script
    ? spawnSync(process.execPath, [script, ...command], options)
    : spawnSync(`node-gyp ${command.join(' ')}`, { ...options, shell: true });
  if (status === 0) {
    stamp(BUILD, digest);
    return;
  }
  console.warn(`${stdout ?? ''}${stderr ?? ''}`);
  console.warn('The addon did not compile, so pathwise will run on its slow reference engine.');
  console.warn('It needs Python 3, make and a C++20 compiler.');
}
