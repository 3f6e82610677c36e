// Real installs of the last commit, which need the npm registry. `.ci/run package` runs them.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { priceSync } from '../../src/index.js';
import { job, NO_COMPILER, newApp, newFolder, PREBUILD, priceIn, run } from './support.js';

const NATIVE = { value: priceSync(job).value, engine: 'native', warnings: [] };
const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];

async function freshClone(): Promise<string> {
  const folder = newFolder();
  await run('.', ['git', 'clone', '--quiet', '.', folder]);
  return folder;
}

async function install(source: string, flags: string[] = [], env: object = {}) {
  const app = newApp();
  await run(app, ['npm', 'install', source, ...QUIET, ...flags], env);
  return { app, root: join(app, 'node_modules', 'pathwise') };
}

let clone: string;
let tarball: string;
/** As it would be on a platform that has no prebuild. */
let sourceTarball: string;

beforeAll(async () => {
  clone = await freshClone();
  mkdirSync(join(clone, 'prebuilds', 'left-over'), { recursive: true });
  tarball = join(clone, (await run(clone, ['npm', 'pack', '--silent'])).stdout.trim());

  const unpacked = newFolder();
  sourceTarball = join(unpacked, 'source.tgz');
  await run(unpacked, ['tar', 'xzf', tarball]);
  rmSync(join(unpacked, 'package', 'prebuilds'), { recursive: true });
  await run(unpacked, ['tar', 'czf', sourceTarball, 'package']);
});

test('the tarball holds the prebuild and the sources, and nothing of the checks', async () => {
  const files = (await run(clone, ['tar', 'tzf', tarball])).stdout.split('\n');
  expect(files).toContain(`package/${PREBUILD}/pathwise.node`);
  expect(files).toContain('package/native/kernels/operations.cc');
  expect(files.filter((file) => /\/(test|build)\/|left-over/.test(file))).toEqual([]);
});

test('publint and @arethetypeswrong/cli find nothing', async () => {
  await run(clone, ['npx', 'publint', 'run', tarball, '--strict']);
  // The package is ESM, which every Node that it supports can also `require`.
  await run(clone, ['npx', 'attw', tarball, '--profile', 'esm-only']);
});

test.each([[[]], [['--ignore-scripts']]])(
  'the tarball runs native with no compiler, given %j',
  async (flags) => {
    const { app, root } = await install(tarball, flags, NO_COMPILER);
    expect(await priceIn(app, 'import')).toMatchObject(NATIVE);
    expect(await priceIn(app, 'require')).toMatchObject(NATIVE);
    expect(existsSync(join(root, 'build'))).toBe(false);
    expect((await run(app, ['npx', '--no', 'pathwise', 'info'])).stdout).toContain('baseline');
    const packages = readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'));
    expect(packages.length, packages.join()).toBeLessThanOrEqual(8);
  },
);

test('the types hold in a strict project without the optional peers', async () => {
  const { app } = await install(tarball);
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

test('with no prebuild and no compiler the install succeeds, and a rebuild mends it', async () => {
  const { app } = await install(sourceTarball, [], NO_COMPILER);
  expect((await priceIn(app)).warnings).toMatchObject([{ code: 'reference-engine' }]);
  await run(app, ['npm', 'rebuild', 'pathwise']);
  expect(await priceIn(app)).toMatchObject(NATIVE);
});

test('a prebuild that does not load gives way to the sources', async () => {
  const { app, root } = await install(tarball, ['--ignore-scripts']);
  writeFileSync(join(root, PREBUILD, 'pathwise.node'), 'MZ');
  await run(app, ['npm', 'rebuild', 'pathwise']);
  expect(await priceIn(app)).toMatchObject(NATIVE);
});

test('a git URL installs the native engine', async () => {
  const { app } = await install(`git+${pathToFileURL(clone)}`);
  expect(await priceIn(app)).toMatchObject(NATIVE);
});

test('`npm start` needs nothing but a fresh clone, and builds only once', async () => {
  const folder = await freshClone();
  const first = await run(folder, ['npm', 'start']);
  expect(first.stderr).toContain('Compiling');
  expect(first.stdout).toMatch(/heston/i);
  expect(await priceIn(folder)).toMatchObject(NATIVE);
  expect((await run(folder, ['npm', 'start'])).stderr).not.toContain('Compiling');
});
