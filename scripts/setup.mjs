// Installs and builds whatever a checkout lacks, and nothing that it already has.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD, isUsable, PREBUILD, ROOT } from './binaries.mjs';

// `npm pack` runs this too, and keeps the standard output for its result.
const options = { cwd: ROOT, stdio: ['ignore', 2, 2] };

function modified(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  const entries = readdirSync(path)
    .filter((name) => name !== 'node_modules')
    .map((name) => modified(join(path, name)));
  return Math.max(stats.mtimeMs, ...entries);
}

function succeeds(script) {
  return spawnSync(process.execPath, [script], options).status === 0;
}

if (!existsSync(join(ROOT, 'node_modules', 'esbuild'))) {
  // The last two undo what an enclosing npm command may have left in the environment.
  const flags = '--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global';
  execSync(`npm ci ${flags}`, options);
}

if (!isUsable(BUILD)) {
  rmSync(BUILD, { recursive: true, force: true });
  if (!isUsable(PREBUILD)) {
    rmSync(PREBUILD, { recursive: true, force: true });
    if (!succeeds('scripts/compile.mjs')) {
      console.warn('Until it does, pathwise runs on its slow reference engine.');
    }
  }
}

const bundled = modified(join(ROOT, 'dist', 'index.js'));
const inputs = ['src', 'scripts', 'binding.gyp', 'docs/fields.md'];
const stale = inputs.some((path) => modified(join(ROOT, path)) > bundled);
if (stale && !succeeds('scripts/bundle.mjs')) {
  // Or the next run would take a bundle without its types for a finished one.
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  process.exit(1);
}
