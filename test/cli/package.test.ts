// The built package, copied to where only its required dependencies can be found.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { root } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'pathwise-bare-'));
const node = (...args: string[]) =>
  spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, NODE_PATH: '' },
  });

beforeAll(() => {
  for (const name of ['dist', 'package.json'])
    cpSync(root + name, join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  for (const name of Object.keys(dependencies)) {
    symlinkSync(`${root}node_modules/${name}`, join(folder, 'node_modules', name), 'junction');
  }
});
afterAll(() => rmSync(folder, { recursive: true }));

it("loads no queue, chart or command code for 'pathwise'", async () => {
  const { outputFiles } = await build({
    entryPoints: [`${root}dist/index.js`],
    bundle: true,
    treeShaking: false,
    write: false,
    packages: 'external',
    format: 'esm',
    platform: 'node',
  });
  const [{ text }] = outputFiles;
  expect(text.includes('priceBook')).toBe(true);
  expect(text.match(/bullmq|ioredis|vega-lite|commander|pathwiseCollect|sweepChart/g)).toBeNull();
});

it('names the install command for the queue', () => {
  const script =
    "import('pathwise/queue').then((queue) => queue.connect({ connection: { path: 'none' } }))";
  expect(node('-e', script).stderr).toContain('run "npm install bullmq ioredis"');
});

it('makes charts without Vega, and names the install command for drawing them', () => {
  const script =
    "import('pathwise/charts').then((charts) => charts.toSvg(charts.distributionChart([1, 2])))";
  expect(node('-e', script).stderr).toContain('run "npm install vega vega-lite"');
  const { stderr, status } = node('dist/cli/main.js', 'report', `${root}examples/jobs/asian.json`);
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining('run "npm install vega vega-lite"'),
  ]);
});
