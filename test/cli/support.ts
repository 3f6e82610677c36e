import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../', import.meta.url));
const main = `${root}dist/cli/main.js`;

/** Runs the built command to its end. */
export function pathwise(args: string[], input?: string | Buffer | object) {
  const isJob = typeof input === 'object' && !Buffer.isBuffer(input);
  return spawnSync(process.execPath, [main, ...args], {
    cwd: root,
    input: isJob ? JSON.stringify(input, null, 2) : input,
    encoding: 'utf8',
  });
}

export function startPathwise(args: string[]): ChildProcess {
  return spawn(process.execPath, [main, ...args], { cwd: root });
}
