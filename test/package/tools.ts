// What the checks of a release share: its tarball, which `.ci/run release` makes, and the programs of
// tools/package.json, which `.ci/run install` installs.
import { resolve } from 'node:path';
import { priceSync } from '../../src/index.js';
import { job, newApp, run } from './support.js';

export const RELEASE = resolve('build-checks/release.tgz');
export const NATIVE = { value: priceSync(job).value, engine: 'native', warnings: [] };
export const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];

export function tool(path: string): string {
  return resolve('test/package/tools/node_modules', path);
}

/** The newest npm needs a newer Node than the oldest that pathwise supports. */
export const NEWEST_NPM = [tool('node-24/bin/node'), tool('npm/bin/npm-cli.js')];

/** A new project with these packages. */
export async function install(...packages: string[]): Promise<string> {
  const app = newApp();
  await run(app, ['npm', 'install', ...packages, ...QUIET]);
  return app;
}
