// What gyp would tell Xcode's and Visual Studio's compilers, with the settings of each Node merged
// in as node-gyp merges them. Nothing is compiled.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newFolder, run } from './support.js';
import { tool } from './tools.js';

const NODE_GYP = resolve('node_modules/node-gyp');
const NODES = { 20: tool('node-arm64'), 22: tool('node-22'), 24: tool('node-24') };
const STUBS = { xcodebuild: "printf 'Xcode 16.0\\nBuild version 16A242d\\n'", xcrun: 'echo /sdk' };
/** gyp's own way to write a Visual Studio project works only on Windows. */
const GYP = `
import sys
sys.path.insert(0, '${NODE_GYP}/gyp/pylib')
import gyp, gyp.easy_xml as xml
xml.WriteXmlIfChanged = lambda content, path, **_: open(path, 'w').write(xml.XmlToString(content))
sys.exit(gyp.script_main())`;
const TARGETS = { x64: ['baseline', 'avx2', 'avx512'], arm64: ['baseline', 'neon'] };

/** Gives a way to read the generated files. */
async function generate(node: string, format: string, variables: object, defaults: object = {}) {
  const folder = newFolder();
  for (const name of ['binding.gyp', 'native', 'scripts/digest.mjs', 'scripts/binaries.mjs']) {
    cpSync(name, join(folder, name), { recursive: true });
  }
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  mkdirSync(join(folder, 'bin'));
  for (const [name, body] of Object.entries(STUBS)) {
    writeFileSync(join(folder, 'bin', name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  // Node's own config.gypi is JSON after its first line.
  const own = readFileSync(join(node, 'include/node/config.gypi'), 'utf8');
  const config = JSON.parse(own.replace(/^#.*/, '').replaceAll("'", '"'));
  Object.assign(config.variables, variables, { standalone_static_library: 1 });
  config.target_defaults = { default_configuration: 'Release', ...defaults };
  writeFileSync(join(folder, 'config.gypi'), JSON.stringify(config));

  const includes = ['config.gypi', `${NODE_GYP}/addon.gypi`, `${node}/include/node/common.gypi`];
  const defines = { library: 'shared_library', visibility: 'default', node_root_dir: node };
  const paths = { node_gyp_dir: NODE_GYP, node_lib_file: 'node.lib', module_root_dir: folder };
  await run(
    folder,
    [
      ...['python3', '-c', GYP, 'binding.gyp', '--depth=.', '--no-parallel'],
      ...['-f', format, ...includes.map((path) => `-I${path}`)],
      ...Object.entries({ ...defines, ...paths, node_engine: 'v8' }).map(([k, v]) => `-D${k}=${v}`),
    ],
    { PATH: `${folder}/bin:${process.env.PATH}`, GYP_MSVS_VERSION: '2022' },
  );
  return (name: string): string => readFileSync(join(folder, name), 'utf8');
}

function expectWideFlags(target: string, flags: string): void {
  expect(flags.includes('-mavx2'), target).toBe(target === 'avx2');
  expect(flags.includes('-mavx512f'), target).toBe(target === 'avx512');
}

describe.each(Object.entries(NODES))('with the settings of Node %s', (_, node) => {
  test.each(['x64', 'arm64'])('macOS on %s gets exceptions and C++20', async (arch) => {
    const read = await generate(node, 'make-mac', { target_arch: arch, clang: 1 });
    for (const target of ['pathwise', ...TARGETS[arch]]) {
      const lists = read(`${target}.target.mk`).match(/^CFLAGS(_CC)?_Release :=.*?\n\n/gms);
      const flags = lists.join(' ');
      expect(flags).not.toContain('-fno-exceptions');
      expect(flags.match(/-std=\S+/g).at(-1)).toBe('-std=c++20');
      expect(flags).toContain('-ffp-contract=off');
      expect(flags).toContain('-mmacosx-version-min=11.0');
      expectWideFlags(target, flags);
    }
  });

  test('Windows gets clang-cl, exceptions and C++20, and no link-time optimisation', async () => {
    const variables = { target_arch: 'x64', clang: 0, node_with_ltcg: 'true' };
    const defaults = { msbuild_toolset: 'v143', msvs_windows_target_platform_version: '10.0' };
    const read = await generate(node, 'msvs', { ...variables, enable_thin_lto: 'true' }, defaults);
    for (const target of ['pathwise', ...TARGETS.x64]) {
      const project = read(`${target}.vcxproj`);
      expect(project).toContain('<PlatformToolset>ClangCL<');
      const [release] = project.match(
        /<ItemDefinitionGroup [^>]*Release.*?<\/ItemDefinitionGroup>/s,
      );
      expect(release).toContain('<ExceptionHandling>Sync<');
      expect(release).toContain('<FloatingPointModel>Precise<');
      expect(release).toMatch(/\/std:c\+\+20 \/clang:-ffp-contract=off/);
      expect(release).not.toMatch(/c\+\+17|_HAS_EXCEPTIONS=0|LTCG|-flto|ProgramOptimization>true/);
      expectWideFlags(target, release);
    }
  });
});
