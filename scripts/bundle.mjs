// Builds dist/: the code as a few bundles, since Node loads each further file slowly, and the types.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { addCommonJs } from './commonjs.mjs';
import { shortenLocalNames } from './shorten.mjs';
import { addTracedFiles } from './traced.mjs';

const PUBLIC = {
  index: 'src/index.ts',
  'queue/index': 'src/hosts/queue/index.ts',
  'chain/index': 'src/hosts/chain/index.ts',
  'charts/index': 'src/hosts/charts/index.ts',
};
const PROGRAMS = {
  'chunks/pathwise-planner': 'src/hosts/planner.ts',
  'cli/main': 'src/hosts/cli/main.ts',
};

// The few parts of valibot that are used load in a fraction of the time of the whole.
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys({ ...dependencies, ...peerDependencies }).filter(
  (name) => name !== 'valibot',
);

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { ...PUBLIC, ...PROGRAMS },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  external,
  metafile: true,
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 120,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
});
for (const file of Object.keys(metafile.outputs)) {
  if (file.startsWith('dist/chunks/chunk-')) shortenLocalNames(file);
}
await addCommonJs(PUBLIC);
addTracedFiles(PUBLIC, metafile.outputs);
copyFileSync('binding.gyp', 'dist/binding.gyp');
copyFileSync('node_modules/valibot/LICENSE.md', 'dist/valibot-LICENSE.md');
await import('./job-schema.mjs');

// Either kind of module can import the types of CommonJS, so one set of them serves both.
mkdirSync('dist/types');
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
if (!process.env.SKIP_TYPES) {
  execFileSync(process.execPath, [compiler], { stdio: 'inherit' });
  (await import('./fields/describe-types.mjs')).describeTypes('dist/types');
}
