// Writes dist/job.schema.json from the schemas that check jobs, so the two cannot drift apart.
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import { build } from 'esbuild';
import * as v from 'valibot';
import { refined } from './fields/refine-schema.mjs';

const bundle = 'dist/job-schema.js';
await build({
  entryPoints: ['src/hosts/cli/job-schema.ts'],
  outfile: bundle,
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
});
const { shapes, definitions } = await import(pathToFileURL(bundle));
rmSync(bundle);

const schema = toJsonSchema(v.union(shapes), {
  definitions,
  // Of a pipe of schemas, the last says the most.
  typeMode: 'output',
  // JSON has no infinities, and what a check or a transform does is left to the library.
  ignoreActions: ['finite', 'check', 'raw_check', 'transform', 'raw_transform'],
});
const titled = { $schema: schema.$schema, title: 'A pathwise job file', ...refined(schema) };
writeFileSync('dist/job.schema.json', `${JSON.stringify(titled, null, 2)}\n`);
