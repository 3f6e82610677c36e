// Tools that trace what to deploy, such as @vercel/nft, follow only what the code spells out. The
// library finds its addon, its planner and some packages at run time, so each entry also refers to a
// file that spells those out, and that nothing runs.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

const LOADED_ON_USE = /\bdependency\(\s*"([^"]+)"/g;

function sourceFor(packages) {
  return `// For tools that trace what to deploy. Nothing runs this file.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
const here = dirname(fileURLToPath(import.meta.url));

export const packages = [${packages.map((name) => `require('${name}')`).join(', ')}];
export const files = [
  join(here, '../../package.json'),
  join(here, '../../prebuilds'),
  join(here, '../../build/Release/pathwise.node'),
  join(here, 'pathwise-planner.js'),
];
`;
}

/** The packages that a file and its chunks load on first use. `outputs` is of esbuild's metafile. */
function packagesOf(file, outputs) {
  const files = new Set([file]);
  for (const each of files) {
    for (const { path, external } of outputs[each].imports) if (!external) files.add(path);
  }
  const code = [...files]
    .map((each) => readFileSync(each, 'utf8'))
    .join('\n')
    .replaceAll('\\\n', '');
  return [...new Set([...code.matchAll(LOADED_ON_USE)].map(([, name]) => name))];
}

export function addTracedFiles(entries, outputs) {
  for (const entry of Object.keys(entries)) {
    const file = `chunks/traced-${entry.split('/')[0]}.js`;
    writeFileSync(`dist/${file}`, sourceFor(packagesOf(`dist/${entry}.js`, outputs)));
    const path = posix.relative(posix.dirname(entry), file);
    appendFileSync(`dist/${entry}.js`, `() => import('./${path}');\n`);
  }
}
