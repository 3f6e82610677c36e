// Tools that trace what to deploy, such as @vercel/nft, follow only the paths that the code spells
// out. The library works its own out at run time, so each entry also names a file that spells them.
import { appendFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

const FILE = 'chunks/traced.js';
const SOURCE = `// For tools that trace what to deploy. Nothing runs this file.
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = dirname(fileURLToPath(import.meta.url));
export const files = [
  join(here, '../../package.json'),
  join(here, '../../prebuilds'),
  join(here, '../../build/Release/pathwise.node'),
  join(here, 'pathwise-planner.js'),
];
`;

export function addTracedFiles(entries) {
  writeFileSync(`dist/${FILE}`, SOURCE);
  for (const entry of Object.keys(entries)) {
    const path = posix.relative(posix.dirname(entry), FILE);
    appendFileSync(`dist/${entry}.js`, `() => import('./${path}');\n`);
  }
}
