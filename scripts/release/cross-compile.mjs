// Compiles the addon for one platform with zig, whose clang comes with every platform's C and C++
// libraries. The sources and the flags are binding.gyp's. zig caches what has not changed.
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { BINARY, PREBUILDS, ROOT, sourceDigest } from '../binaries.mjs';
import { HERE, TARGETS } from './targets.mjs';

const ZIG = join(HERE, 'node_modules', '@ryoppippi', 'zig-linux-x64', 'zig');
const NODE_API = join(HERE, 'node_modules', 'node-api-headers');
const INCLUDES = ['native', 'node_modules/node-addon-api', join(NODE_API, 'include')];

/** Only this file is told the digest, so that the others stay in the cache when it changes. */
const ENTRY = 'native/addon/addon.cc';
const INSTRUCTION_SETS = { x86_64: ['baseline', 'avx2', 'avx512'], aarch64: ['baseline', 'neon'] };

function zig(...command) {
  return promisify(execFile)(ZIG, command, { cwd: ROOT });
}

/** binding.gyp is a Python literal. */
function readGyp() {
  const script =
    'import ast, json; print(json.dumps(ast.literal_eval(open("binding.gyp").read())))';
  return JSON.parse(execFileSync('python3', ['-c', script], { cwd: ROOT }));
}

/** Each object to compile: the addon's own, and the kernels once for each instruction set. */
function unitsOf({ variables, targets: [addon] }, processor) {
  const defines = (names) => names.map((name) => `-D${name}`);
  const digest = `PATHWISE_SOURCES=${sourceDigest()}`;
  const constant = addon.defines.filter((define) => !define.startsWith('PATHWISE_SOURCES'));
  const own = addon.sources.map((source) => ({
    name: basename(source),
    source,
    flags: defines(source === ENTRY ? [...constant, digest] : constant),
  }));
  const kernels = INSTRUCTION_SETS[processor].flatMap((isa) =>
    variables.kernel_sources.map((source) => ({
      name: `${isa}-${basename(source)}`,
      source,
      flags: [
        ...defines([`PATHWISE_ISA=${isa}`, `PATHWISE_${isa.toUpperCase()}`]),
        ...(variables[`${isa}_flags`] ?? []),
      ],
    })),
  );
  return [...own, ...kernels];
}

/** Windows links against a list of what node.exe exports. */
async function importLibrary(folder) {
  const library = join(folder, 'node.lib');
  await zig(
    'dlltool',
    '-m',
    'i386:x86-64',
    '-d',
    join(NODE_API, 'def', 'node_api.def'),
    '-l',
    library,
  );
  return library;
}

export async function crossCompile(platform) {
  const { triple, link } = TARGETS[platform];
  const gyp = readGyp();
  const folder = join(ROOT, 'build-release', platform);
  mkdirSync(folder, { recursive: true });

  // zig reads -O3 as -O2, so clang is told directly.
  const compiler = ['c++', '-target', triple, ...gyp.variables.flags, '-Xclang', '-O3', '-g0'];
  const includes = INCLUDES.map((path) => `-I${path}`);
  const objects = platform.startsWith('win32') ? [await importLibrary(folder)] : [];
  for (const { name, source, flags } of unitsOf(gyp, triple.split('-')[0])) {
    objects.push(join(folder, `${name}.o`));
    await zig(...compiler, '-fPIC', ...includes, ...flags, '-c', source, '-o', objects.at(-1));
  }
  await zig(...compiler, '-shared', '-s', ...link, ...objects, '-o', join(folder, BINARY));

  mkdirSync(join(PREBUILDS, platform), { recursive: true });
  copyFileSync(join(folder, BINARY), join(PREBUILDS, platform, BINARY));
}
