import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { PREBUILD as LOCAL_PREBUILD, ROOT } from '../../scripts/binaries.mjs';
import type { Estimate } from '../../src/index.js';
import { call, heston } from '../support.js';

export const job = { model: heston, payoff: call, steps: 4, paths: 2048 };
export const PREBUILD = relative(ROOT, LOCAL_PREBUILD);
export const NO_COMPILER = { CXX: 'false' };

const scratch = mkdtempSync(join(tmpdir(), 'pathwise-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

export function newFolder(): string {
  return mkdtempSync(join(scratch, 'app-'));
}

export function newApp(): string {
  const app = newFolder();
  writeFileSync(join(app, 'package.json'), '{ "private": true }');
  return app;
}

/** Rejects unless the command exits with 0. */
export function run(cwd: string, [command, ...rest]: string[], env: object = {}) {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
  return promisify(execFile)(command, rest, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

/** The estimate of `job` that a program in the folder gets. */
export async function priceIn(
  app: string,
  loader: 'import' | 'require' = 'import',
  options: object = {},
): Promise<Estimate & { code?: string; message?: string }> {
  const [file, header] = {
    import: ['main.mjs', "import { price } from 'pathwise';"],
    require: ['main.cjs', "const { price } = require('pathwise');"],
  }[loader];
  const body = `price(${JSON.stringify(job)}, ${JSON.stringify(options)})
    .catch(({ code, message }) => ({ code, message }))
    .then((result) => console.log(JSON.stringify(result)));`;
  writeFileSync(join(app, file), header + body);
  return JSON.parse((await run(app, [process.execPath, file])).stdout);
}
