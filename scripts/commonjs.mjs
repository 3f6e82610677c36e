// What lets CommonJS use dist/, which is ES modules. Node's own `require` loads those, and so shares
// one copy of the library with `import`. A `require` that cannot, such as Jest's, gets a translation.
import { readdirSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';

/** Leaves each file apart, so that the entries still share their chunks. */
const fileByFile = {
  name: 'file-by-file',
  setup({ onResolve }) {
    onResolve({ filter: /./ }, ({ path, kind }) =>
      kind === 'entry-point'
        ? null
        : { path: path.replace(/^(\..*)\.js$/, '$1.cjs'), external: true },
    );
  },
};

function translate() {
  const files = readdirSync('dist', { recursive: true }).filter(
    (name) => name.endsWith('.js') && !name.startsWith('cli'),
  );
  return build({
    entryPoints: files.map((name) => `dist/${name}`),
    outbase: 'dist',
    outdir: 'dist/commonjs',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    plugins: [fileByFile],
    define: { 'import.meta.url': 'moduleUrl' },
    banner: {
      js: '"use strict";const moduleUrl=require("node:url").pathToFileURL(__filename).href;',
    },
    minifyWhitespace: true,
    lineLimit: 120,
    format: 'cjs',
    platform: 'node',
    logLevel: 'warning',
  });
}

/** `entries` maps each public entry of dist/, less its extension, to its source. */
export async function addCommonJs(entries) {
  await translate();
  for (const [entry, source] of Object.entries(entries)) {
    const relative = (path) => `./${posix.relative(posix.dirname(entry), path)}`;
    const loader = `try {
  module.exports = require('${relative(entry)}.js');
} catch {
  module.exports = require('${relative(`commonjs/${entry}`)}.cjs');
}
`;
    writeFileSync(`dist/${entry}.cjs`, loader);
    const types = relative(source.replace(/^src(.*)\.ts$/, 'types$1.js'));
    for (const extension of ['d.ts', 'd.cts']) {
      writeFileSync(`dist/${entry}.${extension}`, `export * from '${types}';\n`);
    }
  }
}
