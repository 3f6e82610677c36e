// Compiles the addon. Failure is no error, since the reference engine can take its place.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

function nodeGyp() {
  try {
    return createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  } catch {
    return process.env.npm_config_node_gyp;
  }
}

console.log('Compiling the native addon of pathwise.');
const script = nodeGyp();
const options = ['rebuild', '--jobs', 'max', '--loglevel', 'error'];
const { status, stdout, stderr } = script
  ? spawnSync(process.execPath, [script, ...options], { encoding: 'utf8' })
  : spawnSync(`node-gyp ${options.join(' ')}`, { encoding: 'utf8', shell: true });
if (status !== 0) {
  console.warn(`${stdout ?? ''}${stderr ?? ''}`);
  console.warn('The addon did not compile, so pathwise will run on its slow reference engine.');
  console.warn('It needs Python 3, make and a C++20 compiler.');
}
