// Installs and builds whatever a checkout lacks, and nothing that it already has.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './binaries.mjs';

// `npm pack` runs this too, and keeps the standard output for its result.
const options = { cwd: ROOT, stdio: ['ignore', 2, 2] };

function modified(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  const entries = readdirSync(path).map((name) => modified(join(path, name)));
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

if (!succeeds('scripts/install.mjs')) process.exit(1);

const bundled = modified(join(ROOT, 'dist', 'index.js'));
const stale = ['src', 'scripts/bundle.mjs'].some((path) => modified(join(ROOT, path)) > bundled);
if (stale && !succeeds('scripts/bundle.mjs')) {
  // Or the next run would take a bundle without its types for a finished one.
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  process.exit(1);
}
