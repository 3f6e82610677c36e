// What pathwise is measured against: the scalar C++ yardstick, and Python libraries from Debian.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const inBench = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(inBench(path), 'utf8'));

export const workloads = readJson('yardstick/workloads.json');
export const readData = (name) => readJson(`../test/data/${name}.json`);

let executable;

function compileYardstick() {
  const folder = mkdtempSync(join(tmpdir(), 'pathwise-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const output = join(folder, 'scalar');
  const flags = ['-O3', '-march=native', '-std=c++20'];
  execFileSync('c++', [...flags, inBench('yardstick/scalar.cc'), '-o', output]);
  return output;
}

/** The yardstick's seconds for a path of a workload, from the best of a few runs. */
export function yardstickSeconds(name, paths = workloads[name].paths / 4) {
  executable ??= compileYardstick();
  const once = () => JSON.parse(execFileSync(executable, [name, String(paths)])).seconds;
  return Math.min(once(), once(), once()) / paths;
}

/** The JSON lines that a script under bench/ prints, or none, with a word, if a peer is missing. */
export function python(script, ...args) {
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const { status, stdout, stderr, error } = spawnSync(
    '/usr/bin/python3',
    ['-B', inBench(script), ...args.map(String)],
    { encoding: 'utf8', env },
  );
  if (status === 0)
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  console.log(`\nA peer is missing: ${error?.message ?? stderr.trim().split('\n').at(-1)}`);
  console.log('Debian has them as quantlib-python, python3-numpy and python3-numba.');
  return [];
}
