// A copy of the built package, in each state that an install can leave it in. install.check.ts has
// the real installs, which take minutes.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { VERSION } from '../../src/base/version.js';
import { priceSync } from '../../src/index.js';
import { job, NO_COMPILER, newApp, newFolder, PREBUILD, priceIn, run } from './support.js';

const { files, dependencies, version } = JSON.parse(readFileSync('package.json', 'utf8'));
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
  if (prebuilt) cpSync(join(built, 'pathwise.node'), join(root, PREBUILD, 'pathwise.node'));
  return { app, root };
}

test('a prebuild needs no compiler, and loads by import and by require', async () => {
  const { app } = unpack({ prebuilt: true });
  expect(await priceIn(app, 'import')).toMatchObject({ value, engine: 'native', warnings: [] });
  expect(await priceIn(app, 'require')).toMatchObject({ value, engine: 'native', warnings: [] });
});

test('without the addon the reference engine prices, and says how to mend the install', async () => {
  const { app } = unpack({ prebuilt: false });
  const message = expect.stringMatching(/no prebuild for .*"npx pathwise build"/);
  expect(await priceIn(app)).toMatchObject({
    value: expect.closeTo(value, 8),
    engine: 'reference',
    warnings: [{ code: 'reference-engine', message }],
  });
  expect(await priceIn(app, 'import', { engine: 'reference' })).toMatchObject({ warnings: [] });
  const refusal = await priceIn(app, 'import', { engine: 'native' });
  expect(refusal).toEqual({ code: 'NATIVE_UNAVAILABLE', message });
});

test('`pathwise build` fails without a compiler, and says what it needs', async () => {
  const { root } = unpack({ prebuilt: false });
  const building = run(root, [process.execPath, 'dist/cli/main.js', 'build'], NO_COMPILER);
  await expect(building).rejects.toThrow(/did not compile. It needs Python 3/);
});

test('a binary copied from another system gives way to the prebuild', async () => {
  const { app, root } = unpack({ prebuilt: true });
  mkdirSync(join(root, 'build/Release'), { recursive: true });
  writeFileSync(join(root, 'build/Release/pathwise.node'), 'MZ');
  expect(await priceIn(app)).toMatchObject({ value, engine: 'native', warnings: [] });
});

test.runIf(process.platform === 'linux')('musl never loads the prebuild for glibc', async () => {
  const { app } = unpack({ prebuilt: true });
  const detector = join(app, 'node_modules', 'detect-libc');
  rmSync(detector);
  writeFileSync(`${detector}.js`, "module.exports = { MUSL: 'musl', familySync: () => 'musl' };");
  expect((await priceIn(app)).warnings[0].message).toMatch(/no prebuild for linux-\w+-musl/);
});

test('`require` and `import` share one copy, and a `require` of CommonJS alone gets its own', async () => {
  const { app } = unpack({ prebuilt: true });
  const script = `const { PathwiseError, priceSync } = require('pathwise');
    import('pathwise').then((imported) => console.log(JSON.stringify(
      [imported.PathwiseError === PathwiseError, priceSync(${JSON.stringify(job)}).value])));`;
  const seen = async (...flags: string[]) =>
    JSON.parse((await run(app, [process.execPath, ...flags, '--eval', script])).stdout);
  expect(await seen()).toEqual([true, value]);
  expect(await seen('--no-experimental-require-module')).toEqual([false, value]);
});

test('a peer that is too old is named, with the version that works', async () => {
  const { app } = unpack({ prebuilt: true });
  const old = join(app, 'node_modules', 'bullmq');
  mkdirSync(old);
  writeFileSync(join(old, 'package.json'), '{ "name": "bullmq", "version": "5.81.6" }');
  writeFileSync(join(old, 'index.js'), '');
  const script = "require('pathwise/queue').connect({ connection: { path: 'none' } })";
  await expect(run(app, [process.execPath, '--eval', script])).rejects.toThrow(
    'needs bullmq 6 or later, and found 5.81.6: run "npm install bullmq@6"',
  );
});

test("the version in the code is package.json's", () => {
  expect(VERSION).toBe(version);
});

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

test.each(['esm', 'cjs'] as const)(
  'a copy bundled as %s, far from its package, prices and blames the bundler',
  async (format) => {
    const { app } = unpack({ prebuilt: true });
    const scripted = { kind: 'script', maturity: 1, events: [{ at: [1], do: 'pay(S)' }] };
    const contents = `import { price } from 'pathwise';
      Promise.all([
        price(${JSON.stringify(job)}),
        price(${JSON.stringify({ ...job, payoff: scripted })}).catch((error) => error.message),
      ]).then((results) => console.log(JSON.stringify(results)));`;
    const outfile = join(newFolder(), format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
    const stdin = { contents, resolveDir: app };
    buildSync({ stdin, outfile, bundle: true, platform: 'node', format, logLevel: 'error' });
    const { stdout } = await run(app, [process.execPath, outfile], { NODE_PATH: '' });
    const [estimate, refusal] = JSON.parse(stdout);
    expect(estimate.value).toBeCloseTo(value, 8);
    expect(estimate.warnings[0].message).toMatch(/a bundler has parted.*as external/);
    expect(refusal).toMatch(/could not load acorn.*as external/);
  },
);
