// The release on every system and runtime that can be run from Linux.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TARGETS } from '../../scripts/release/targets.mjs';
import { newFolder, run } from './support.js';
import { install, RELEASE, tool } from './tools.js';

const WINE = { WINEPREFIX: newFolder(), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };
const BUN_MUSL = tool('@oven/bun-linux-x64-musl/bin/bun');

let app: string;
let expected: object;

async function pricesOf(cwd: string, command: string[], script = 'prices.mjs', env = {}) {
  const file = join(newFolder(), 'prices.json');
  await run(cwd, [...command, script, file], env);
  return JSON.parse(readFileSync(file, 'utf8'));
}

const prebuild = (folder: string): string =>
  join(app, 'node_modules/pathwise/prebuilds', folder, 'pathwise.node');

beforeAll(async () => {
  app = await install(RELEASE);
  copyFileSync('test/package/prices.mjs', join(app, 'prices.mjs'));
  const local = await pricesOf('.', [process.execPath], 'test/package/prices.mjs');
  expect(local.results).toMatchObject({ aborted: 'TimeoutError', thrown: expect.any(String) });
  expected = local.results;
});
afterAll(() => run('.', ['wineserver', '--kill'], WINE).catch(() => {}));

test('there is a prebuild for each platform, in its format and for its processor', async () => {
  const folders = readdirSync(join(app, 'node_modules/pathwise/prebuilds'));
  expect(folders).toEqual(Object.keys(TARGETS).sort());
  for (const folder of folders) {
    const [system, processor] = folder.split('-');
    const { stdout } = await run(app, ['file', '--brief', prebuild(folder)]);
    expect(stdout).toContain({ linux: 'ELF', darwin: 'Mach-O', win32: 'PE32+' }[system]);
    expect(stdout).toMatch({ x64: /x86.64/, arm64: /aarch64|arm64/ }[processor]);
  }
});

test.each(['x64', 'arm64'])(
  'Linux on %s needs glibc 2.17 or musl, and no libstdc++',
  async (cpu) => {
    const needs = async (folder: string) =>
      (await run(app, ['readelf', '--dynamic', '--version-info', prebuild(folder)])).stdout;
    const [glibc, musl] = await Promise.all([needs(`linux-${cpu}`), needs(`linux-${cpu}-musl`)]);
    const minors = [...glibc.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor));
    expect(minors.length).toBeGreaterThan(0);
    expect(Math.max(...minors)).toBeLessThanOrEqual(17);
    expect(musl).not.toContain('GLIBC');
    expect(glibc + musl).not.toMatch(/libstdc\+\+|libgcc/);
  },
);

test.each([
  ['this Node', 'linux-x64', [process.execPath]],
  ['Node 22', 'linux-x64', [tool('node-22/bin/node')]],
  ['Node 24', 'linux-x64', [tool('node-24/bin/node')]],
  ['Bun', 'linux-x64', [tool('@oven/bun-linux-x64/bin/bun')]],
  ['Deno', 'linux-x64', [tool('@deno/linux-x64-glibc/deno'), 'run', '--allow-all']],
  [
    'Node on arm64',
    'linux-arm64',
    ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', tool('node-arm64/bin/node')],
  ],
])('%s gives the same bits', async (_, folder, command) => {
  const prices = await pricesOf(app, command, 'prices.mjs', { DENO_NO_UPDATE_CHECK: '1' });
  expect(prices).toMatchObject({ folder, results: expected });
});

test('a processor without AVX runs the baseline kernels', async () => {
  const emulated = ['qemu-x86_64', '-cpu', 'Nehalem', process.execPath];
  expect(await pricesOf(app, emulated)).toMatchObject({ folder: 'linux-x64', isa: 'baseline' });
});

test('Node on Windows gives the same bits', async () => {
  await run(app, ['wine', 'winecfg', '-v', 'win10'], WINE);
  const toLog = ['sh', '-c', '"$@" </dev/null >log 2>&1 || { cat log; exit 1; }', 'sh'];
  const node = [...toLog, 'wine', tool('node-windows/bin/node.exe')];
  const prices = await pricesOf(app, node, 'prices.mjs', WINE);
  expect(prices).toMatchObject({ folder: 'win32-x64', results: expected });
});

test('Bun on musl gives the same bits', async () => {
  const libraries = newFolder();
  const { stdout } = await run(app, ['nm', '--dynamic', '--undefined-only', BUN_MUSL]);
  const wanted = stdout.match(/\b(_Z|_Unwind|__cxa_|__gxx|__once|__dynamic_cast)\w*/g);
  await run(libraries, [
    ...['gcc', '-shared', '-fPIC', '-nostdlib', resolve('test/package/musl-stubs.c')],
    ...wanted.map((symbol) => `-Wl,-u,${symbol}`),
    ...['-Wl,-Bstatic', '-lstdc++', '-lgcc_eh', '-lgcc', '-o', 'libstdc++.so.6'],
  ]);
  const prices = await pricesOf(app, [BUN_MUSL], 'prices.mjs', { LD_LIBRARY_PATH: libraries });
  expect(prices).toMatchObject({ folder: 'linux-x64-musl', results: expected });
});

test('the Linux prebuild survives worker threads that are terminated in mid-run', async () => {
  const { stdout } = await run('.', ['node', 'native/test/stress.mjs', prebuild('linux-x64')]);
  expect(stdout).toContain('were terminated');
});
