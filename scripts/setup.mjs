// Installs and builds whatever a checkout lacks, and nothing that it already has.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function modified(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(0, ...readdirSync(path).map((name) => modified(join(path, name))));
}

function buildIfStale(product, sources, script) {
  if (sources.every((source) => modified(source) <= modified(product))) return;
  const { status } = spawnSync(process.execPath, [script], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync('node_modules/esbuild')) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
const native = ['native/addon', 'native/engine', 'native/kernels', 'binding.gyp'];
buildIfStale('build/Release/pathwise.node', native, 'scripts/compile.mjs');
buildIfStale('dist/index.js', ['src', 'scripts/bundle.mjs'], 'scripts/bundle.mjs');
