// The release's prebuild against the local build, after `npm run release -- linux-x64`.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { capabilities, priceSync } from 'pathwise';
import { BINARY, BUILD, PREBUILD } from '../../scripts/binaries.mjs';
import { figure, printTable } from '../support/measure.mjs';
import { workloads } from '../support/peers.mjs';

const ROUNDS = 7;
const files = [BUILD, PREBUILD].map((folder) => join(folder, BINARY));
if (!files.every(existsSync)) {
  console.log('\nThis topic needs a local build and a prebuild.');
  process.exit();
}

// The library runs on the local build, so that one's `runSync` is swapped for each in turn.
const [local, prebuilt] = files.map((file) => createRequire(import.meta.url)(file));
const contenders = [local.runSync, prebuilt.runSync];

const rows = Object.entries(workloads).map(([workload, given]) => {
  const job = { ...given, paths: Math.ceil(2e7 / given.steps) };
  const cells = capabilities().isas.map((isa) => {
    const best = [Infinity, Infinity];
    for (let turn = 0; turn < 2 * ROUNDS; turn++) {
      local.runSync = contenders[turn % 2];
      best[turn % 2] = Math.min(best[turn % 2], priceSync(job, { threads: 1, isa }).elapsedMs);
    }
    return [isa, figure(best[1] / best[0])];
  });
  return { workload, ...Object.fromEntries(cells) };
});
printTable("The prebuild's time over the local build's, on one thread", rows);
