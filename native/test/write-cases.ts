// Writes the cases of test/engine/cases.ts into a folder for the native tests, with what the
// installed addon makes of each: every other build, on any processor, must give those very bits.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cases } from '../../test/engine/cases.js';
import { addon, native } from '../../test/engine/support.js';

const folder = process.argv[2];
rmSync(folder, { recursive: true, force: true });

function write(kind: string, name: string, arrays: ArrayBufferView[]): void {
  const parts = arrays.map((array) =>
    Buffer.from(array.buffer, array.byteOffset, array.byteLength),
  );
  mkdirSync(join(folder, kind), { recursive: true });
  writeFileSync(join(folder, kind, name.replaceAll(' ', '-')), Buffer.concat(parts));
}

const sized = (array: Int32Array | Float64Array) => [Uint32Array.of(array.length), array];
const [fused] = addon.isas.filter((isa) => isa !== 'baseline');
const recorded = Object.entries(fused ? { baseline: 'baseline', fused } : { baseline: 'baseline' });

for (const [name, { program, batch }] of cases) {
  // In the order that case.h reads.
  write('cases', name, [
    ...[program.code, program.data, program.groups].flatMap(sized),
    Uint32Array.of(program.registers, program.inputColumns, program.tables, program.tableWidth),
    Float64Array.of(program.cost),
    BigUint64Array.of(BigInt(batch.seed)),
    Uint32Array.of(batch.stream, batch.replicates),
    BigUint64Array.of(BigInt(batch.first), BigInt(batch.count)),
    Uint32Array.of([undefined, 'single', 'shadow', 'coarse'].indexOf(batch.precision)),
    batch.input ?? new Float64Array(0),
  ]);
  for (const [kind, isa] of recorded) {
    const { moments, tables } = native(isa).runSync(program, batch);
    write(kind, name, [moments, ...tables]);
  }
}
