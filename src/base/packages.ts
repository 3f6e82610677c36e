// Other packages, which load on first use and so can be missing long after the library has loaded.
import { createRequire } from 'node:module';
import { PathwiseError } from './errors.js';

// An `import` of one of Node's modules reads all its exports, and those of node:fs load the streams.
// Asking for them like this, wherever `import 'pathwise'` reaches, saves it 7 ms.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');

export const UNBUNDLE =
  'Mark "pathwise" and its subpaths as external in the bundler, and deploy node_modules with the bundle.';

/** The folder of this package, unless a bundler has parted the code from it. */
export function packageRoot(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve('pathwise/package.json'));
  } catch {
    return undefined;
  }
}

/** Loads a package. Spell its name out in the call, where scripts/traced.mjs looks for it. */
export function dependency<Package>(name: string): Package {
  try {
    return createRequire(import.meta.url)(name);
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    const advice = packageRoot() ? 'Install pathwise again, with its dependencies.' : UNBUNDLE;
    throw new PathwiseError(
      'UNSUPPORTED',
      `pathwise could not load ${name} (${reason}). ${advice}`,
    );
  }
}

/** Not every package lets its package.json be imported, so this looks above its main file. */
function installedVersion(name: string): string | undefined {
  try {
    let path = createRequire(import.meta.url).resolve(name);
    while (path !== dirname(path)) {
      path = dirname(path);
      const file = join(path, 'package.json');
      const manifest = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
      if (manifest.name === name) return manifest.version;
    }
  } catch {
    // It is not installed.
  }
  return undefined;
}

/**
 * Optional peers are installed by those who want the feature, and this tells the others how.
 * package.json accepts any version of them, or an old one would stop the install of a project that
 * never uses the feature. So the oldest major version that works is checked here.
 */
export function checkPeers(feature: string, oldest: Readonly<Record<string, number>>): void {
  const names = Object.keys(oldest);
  const refusal = (need: string, advice: string): PathwiseError =>
    new PathwiseError('UNSUPPORTED', `${feature} needs ${need}: ${advice}`);
  for (const name of names) {
    const version = installedVersion(name);
    if (!version) {
      const advice = packageRoot() ? `run "npm install ${names.join(' ')}"` : UNBUNDLE;
      throw refusal(names.join(' and '), advice);
    }
    if (Number.parseInt(version, 10) < oldest[name]) {
      const need = `${name} ${oldest[name]} or later, and found ${version}`;
      throw refusal(need, `run "npm install ${name}@${oldest[name]}"`);
    }
  }
}
