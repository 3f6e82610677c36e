import { createRequire } from 'node:module';
import { PathwiseError } from './errors.js';

/** Optional peers are installed by those who want the feature, and this tells the others how. */
export function checkPeers(feature: string, packages: readonly string[]): void {
  const { resolve } = createRequire(import.meta.url);
  try {
    for (const name of packages) resolve(name);
  } catch {
    const advice = `run "npm install ${packages.join(' ')}"`;
    throw new PathwiseError('UNSUPPORTED', `${feature} needs ${packages.join(' and ')}: ${advice}`);
  }
}
