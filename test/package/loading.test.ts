// A copy of the built package, in each state that an install can leave it in. install.check.ts has
// the real installs, which take minutes.
import {
  appendFileSync,
  cpSync,
  existsSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { priceSync } from '../../src/index.js';
import { job, NO_COMPILER, newApp, PREBUILD, priceIn, run } from './support.js';

const { files, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const { value } = priceSync(job);

function unpack({ prebuilt }: { prebuilt: boolean }): { app: string; root: string } {
  const app = newApp();
  const root = join(app, 'node_modules', 'pathwise');
  for (const file of ['package.json', ...files]) {
    if (file !== 'prebuilds' && existsSync(file))
      cpSync(file, join(root, file), { recursive: true });
  }
  for (const name of Object.keys(dependencies)) {
    symlinkSync(resolve('node_modules', name), join(app, 'node_modules', name), 'junction');
  }
  const built = existsSync('build/Release/pathwise.node') ? 'build/Release' : PREBUILD;
  for (const name of prebuilt ? ['pathwise.node', 'sources.sha256'] : []) {
    cpSync(join(built, name), join(root, PREBUILD, name));
  }
  return { app, root };
}

async function install(root: string): Promise<string> {
  return (await run(root, [process.execPath, 'scripts/install.mjs'], NO_COMPILER)).stderr;
}

test('a prebuild needs no compiler, and loads by import and by require', async () => {
  const { app, root } = unpack({ prebuilt: true });
  expect(await install(root)).toBe('');
  expect(await priceIn(app, 'import')).toMatchObject({ value, engine: 'native', warnings: [] });
  expect(await priceIn(app, 'require')).toMatchObject({ value, engine: 'native', warnings: [] });
});

test('without the addon the reference engine prices, and says how to mend the install', async () => {
  const { app } = unpack({ prebuilt: false });
  const message = expect.stringMatching(/has not been built.*npm rebuild pathwise/);
  expect(await priceIn(app)).toMatchObject({
    value: expect.closeTo(value, 8),
    engine: 'reference',
    warnings: [{ code: 'reference-engine', message }],
  });
  expect(await priceIn(app, 'import', { engine: 'reference' })).toMatchObject({ warnings: [] });
  const refusal = await priceIn(app, 'import', { engine: 'native' });
  expect(refusal).toEqual({ code: 'NATIVE_UNAVAILABLE', message });
});

test.each([
  ['stale', (root: string) => appendFileSync(join(root, 'native/engine/task.h'), '\n')],
  ['foreign', (root: string) => writeFileSync(join(root, PREBUILD, 'pathwise.node'), 'MZ')],
])(
  'a %s prebuild is dropped, and a failing compile does not fail the install',
  async (_, spoil) => {
    const { app, root } = unpack({ prebuilt: true });
    spoil(root);
    expect(await install(root)).toMatch(/Compiling.*did not compile/s);
    expect(existsSync(join(root, PREBUILD))).toBe(false);
    expect((await priceIn(app)).engine).toBe('reference');
  },
);

test('a binary that does not load is named in the warning', async () => {
  const { app, root } = unpack({ prebuilt: true });
  writeFileSync(join(root, PREBUILD, 'pathwise.node'), 'MZ');
  expect((await priceIn(app)).warnings[0].message).toContain('pathwise.node');
});

test('a program bundled as an ES module still finds the addon', async () => {
  const { app } = unpack({ prebuilt: true });
  const contents = `import { capabilities } from 'pathwise'; console.log(String(capabilities().native));`;
  const outfile = join(app, 'out', 'bundle.mjs');
  buildSync({
    stdin: { contents, resolveDir: app },
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
  });
  expect((await run(app, [process.execPath, outfile])).stdout).toBe('true\n');
});
