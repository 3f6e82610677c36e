// What starts from the sources of the last commit, with a compiler and no cross toolchain.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { job, newApp, newFolder, PREBUILD, priceIn, run } from './support.js';
import { install, NATIVE, NEWEST_NPM, QUIET } from './tools.js';

/** Whatever npm starts must find the same Node. */
const NEWEST_NODE = { PATH: `${dirname(NEWEST_NPM[0])}:${process.env.PATH}` };

const clone = newFolder();
let firstStart: { stdout: string; stderr: string };
let tarball: string;

beforeAll(async () => {
  await run('.', ['git', 'clone', '--quiet', '.', clone]);
  firstStart = await run(clone, ['npm', 'start']);
  mkdirSync(join(clone, 'prebuilds', 'left-over'), { recursive: true });
  tarball = join(clone, (await run(clone, ['npm', 'pack', '--silent'])).stdout.trim());
});

test('`npm start` needs nothing but a fresh clone, and builds only once', async () => {
  expect(firstStart.stderr).toContain('Compiling');
  expect(firstStart.stdout).toMatch(/heston/i);
  expect(await priceIn(clone)).toMatchObject(NATIVE);
  expect((await run(clone, ['npm', 'start'])).stderr).not.toContain('Compiling');
  expect(existsSync(join(clone, 'scripts/release/node_modules'))).toBe(false);
});

test('`npm pack` holds the prebuild and the sources, and nothing of the checks', async () => {
  const files = (await run(clone, ['tar', 'tzf', tarball])).stdout.split('\n');
  expect(files).toContain(`package/${PREBUILD}/pathwise.node`);
  expect(files).toContain('package/native/kernels/operations.h');
  expect(files).not.toContain('package/binding.gyp');
  expect(files.filter((file) => /\/(test|build)\/|left-over/.test(file))).toEqual([]);
});

test('publint and @arethetypeswrong/cli find nothing', async () => {
  await run(clone, ['npx', 'publint', 'run', tarball, '--strict']);
  await run(clone, ['npx', 'attw', tarball, '--exclude-entrypoints', 'job.schema.json']);
});

test('that tarball runs native, and brings few packages', async () => {
  const app = await install(tarball);
  expect(await priceIn(app, 'import')).toMatchObject(NATIVE);
  expect(await priceIn(app, 'require')).toMatchObject(NATIVE);
  expect(existsSync(join(app, 'node_modules/pathwise/build'))).toBe(false);
  expect((await run(app, ['npx', '--no', 'pathwise', 'info'])).stdout).toContain('baseline');
  const packages = readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'));
  expect(packages.length, packages.join()).toBeLessThanOrEqual(16);
});

test('the types hold in a strict project without the optional peers', async () => {
  const app = await install(tarball);
  for (const name of ['@types/node', 'undici-types']) {
    cpSync(join(clone, 'node_modules', name), join(app, 'node_modules', name), { recursive: true });
  }
  const source = `import { price } from 'pathwise';
    export const value: number = (await price(${JSON.stringify(job)})).value;
    // @ts-expect-error
    await price({ model: { kind: 'heston' } });`;
  writeFileSync(join(app, 'main.mts'), source);
  const options = '--noEmit --strict --module nodenext --target es2022 --types node'.split(' ');
  await run(app, [join(clone, 'node_modules', '.bin', 'tsc'), ...options, 'main.mts']);
});

test('where no prebuild fits, the command in the warning builds the addon, under npm 12', async () => {
  const app = await install(tarball);
  rmSync(join(app, 'node_modules/pathwise/prebuilds'), { recursive: true });
  const [{ message }] = (await priceIn(app)).warnings;
  const [, words] = message.match(/Run "npx (.*?)"/);
  await run(app, [...NEWEST_NPM, 'exec', '--no', ...words.split(' ')], NEWEST_NODE);
  expect(await priceIn(app)).toMatchObject(NATIVE);
});

test('a git URL installs the native engine under npm 12, as the README says', async () => {
  const app = newApp();
  const url = `git+${pathToFileURL(clone)}`;
  await run(app, [...NEWEST_NPM, 'install', '--allow-git=root', url, ...QUIET], NEWEST_NODE);
  expect(await priceIn(app)).toMatchObject(NATIVE);
});
