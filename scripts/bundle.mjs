// Builds dist/: the code as a few bundles, since Node loads each further file slowly, and the types.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const ENTRIES = ['src/index.ts', 'src/queue/index.ts', 'src/charts/index.ts', 'src/cli/main.ts'];

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: ENTRIES,
  outdir: 'dist',
  outbase: 'src',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
});
await import('./job-schema.mjs');
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
if (!process.env.SKIP_TYPES) execFileSync(process.execPath, [compiler], { stdio: 'inherit' });
