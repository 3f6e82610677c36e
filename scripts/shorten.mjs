// Shortens the names inside functions, which takes 5 ms off `import 'pathwise'`. Those at the top level
// stay, for stack traces. esbuild keeps them only in a script, so a chunk is made one meanwhile.
import { readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

const IMPORT = /(?<=^|[;}\n])import\s*(\{[^}]*\}\s*from\s*)?"[^"]+";/g;
const EXPORT = /export\s*\{[^}]*\};\s*$/;

export function shortenLocalNames(chunk) {
  const source = readFileSync(chunk, 'utf8');
  const [imports, exports] = [IMPORT, EXPORT].map((pattern) => source.match(pattern) ?? []);
  const script = `"use strict";${source.replace(IMPORT, '').replace(EXPORT, '')}`;
  const { code } = transformSync(script, { minify: true, lineLimit: 120, target: 'node20.19' });
  writeFileSync(chunk, imports.join('') + code + exports.join(''));
}
