// Another build of the package to compare with, and processor time, which other load hardly moves.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The package in the folder that PATHWISE_BASELINE names, if it names one. */
export async function baseline() {
  const folder = process.env.PATHWISE_BASELINE;
  if (folder) return await import(pathToFileURL(resolve(folder, 'dist/index.js')));
  console.log('Set PATHWISE_BASELINE to a built checkout of another commit, for ratios to it.');
  return undefined;
}

/** For each call, its least milliseconds of processor time and its result. They take turns. */
export async function processorTimes(calls, rounds = 3) {
  const best = calls.map(() => ({ ms: Number.POSITIVE_INFINITY }));
  for (let round = 0; round < rounds; round++) {
    for (const [i, call] of calls.entries()) {
      const before = process.cpuUsage();
      const result = await call();
      const { user, system } = process.cpuUsage(before);
      best[i] = { ms: Math.min(best[i].ms, (user + system) / 1e3), result };
    }
  }
  return best;
}
