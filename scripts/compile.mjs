// Compiles the addon into build/Release, in a checkout or, as `pathwise build`, in an installed copy.
// Messages go to the standard error, because `npm pack` prints its result on the standard output.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { BUILD, ROOT } from './binaries.mjs';

const PREFIX = join(process.execPath, '..', '..');
const NODE_GYP = 'node-gyp/bin/node-gyp.js';

/** The project's own, else that of the package manager, else that of the npm that came with Node. */
function nodeGypScript() {
  try {
    return createRequire(import.meta.url).resolve(NODE_GYP);
  } catch {
    const bundled = [join(PREFIX, 'lib'), dirname(process.execPath)].map((folder) =>
      join(folder, 'node_modules', 'npm', 'node_modules', NODE_GYP),
    );
    return [process.env.npm_config_node_gyp, ...bundled].find(
      (path) => path?.endsWith('.js') && existsSync(path),
    );
  }
}

/** Most installations of Node hold its headers, which spares node-gyp a download. */
function localHeaders() {
  const chosen = process.env.npm_config_nodedir || process.env.npm_config_target;
  const present = existsSync(join(PREFIX, 'include', 'node', 'common.gypi'));
  return present && !chosen ? { npm_config_nodedir: PREFIX } : {};
}

console.warn('Compiling the native addon of pathwise.');
// Package managers take a binding.gyp at the root for an install script, so it is packed elsewhere.
if (!existsSync(join(ROOT, 'binding.gyp'))) {
  copyFileSync(join(ROOT, 'dist', 'binding.gyp'), join(ROOT, 'binding.gyp'));
}
// Were node-gyp not even to start, an older binary would go on loading.
rmSync(BUILD, { recursive: true, force: true });

const script = nodeGypScript();
const command = ['rebuild', '--jobs', process.env.JOBS ?? 'max', '--loglevel', 'error'];
const options = { cwd: ROOT, encoding: 'utf8', env: { ...process.env, ...localHeaders() } };
const { status, stdout, stderr } = script
  ? spawnSync(process.execPath, [script, ...command], options)
  : spawnSync(`node-gyp ${command.join(' ')}`, { ...options, shell: true });

if (status !== 0) {
  console.warn(`${stdout ?? ''}${stderr ?? ''}`);
  console.warn(
    'The addon did not compile. It needs Python 3, make, a C++20 compiler and node-gyp.',
  );
  process.exitCode = 1;
}
