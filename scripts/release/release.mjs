// npm run release [-- PLATFORM…]
// Packs a tarball with a prebuild for every platform, or for those named. It runs on Linux x86-64.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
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

// npm 12 would ask for approval of `prepare`, which only an install from git needs.
const cwd = join(ROOT, 'build-release', 'package');
rmSync(cwd, { recursive: true, force: true });
const tarball = execSync('npm pack --silent --no-ignore-scripts', { cwd: ROOT, encoding: 'utf8' });
execFileSync('tar', ['xzf', tarball.trim(), '-C', 'build-release'], { cwd: ROOT });
execSync('npm pkg delete scripts devDependencies', { cwd });
execSync('npm pack --silent --pack-destination ../..', { cwd, stdio: 'inherit' });
