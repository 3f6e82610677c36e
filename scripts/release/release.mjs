// npm run release [-- PLATFORM…]
// Packs a tarball with a prebuild for every platform, or for those named. It runs on Linux x86-64.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../binaries.mjs';
import { crossCompile } from './cross-compile.mjs';
import { HERE, TARGETS } from './targets.mjs';

const known = Object.keys(TARGETS);
const waiting = process.argv.length > 2 ? process.argv.slice(2) : [...known];
const unknown = waiting.find((platform) => !known.includes(platform));
if (unknown) throw new Error(`There is no platform "${unknown}". Choose from ${known.join(', ')}.`);

// Only the tarball's name goes to the standard output.
for (const cwd of [ROOT, HERE].filter((folder) => !existsSync(join(folder, 'node_modules')))) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd,
    stdio: ['ignore', 2, 2],
  });
}

async function compileWaiting() {
  for (let platform = waiting.shift(); platform; platform = waiting.shift()) {
    console.warn(`Compiling for ${platform}.`);
    await crossCompile(platform);
  }
}
const jobs = Number(process.env.JOBS) || availableParallelism();
await Promise.all(Array.from({ length: jobs }, compileWaiting));

execSync('npm pack --silent --no-ignore-scripts', { cwd: ROOT, stdio: 'inherit' });
