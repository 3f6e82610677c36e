// The engine in plain TypeScript: the same programs, the same random numbers and the same tree of
// merges as the addon, one lane at a time.
import type { Program } from '../../program/compile.js';
import { HEADER_LENGTH } from '../../program/encode.js';
import { COSTS, OPERATIONS } from '../../program/operations.js';
import { type Batch, type LocalEngine, type Outcome, splitBatch, TILE_SIZE } from '../engine.js';
import { groupOffsets, mergeMoments } from '../moments.js';
import { nextTurn } from '../turns.js';
import type { Tile } from './kernel.js';
import { KERNELS } from './operations.js';
import { roundingOf, withinFloats } from './rounding.js';

/** Pauses often, so that an async run can give way to the event loop. */
type Pausing<Result> = Generator<void, Result, void>;

/** In the units of `COSTS`. An Asian ran no faster without pauses. */
const COST_BETWEEN_PAUSES = 10;
/** The resolution of a timer. Beside eight huge jobs, a 1 ms timer fired within 1.4 ms. */
const TURN_MILLISECONDS = 1;

function* runTile(
  { code, data }: Program,
  registers: Float64Array[],
  constants: Float64Array[],
  tile: Tile,
): Pausing<void> {
  const round = roundingOf(tile.precision);
  const constant = (x: number): number => (round ? round(withinFloats(x)) : x);
  let cost = 0;
  for (let at = 0; at < code.length; ) {
    const [opcode, tag, inputCount, dataOffset, dataLength] = code.subarray(at, at + HEADER_LENGTH);
    at += HEADER_LENGTH;
    const kernel = KERNELS[OPERATIONS[opcode]];
    const results: Float64Array[] = [];
    const inputs: Float64Array[] = [];
    while (results.length < kernel.results) results.push(registers[code[at++]]);
    while (inputs.length < inputCount) {
      const operand = code[at++];
      constants[inputs.length] ??= new Float64Array(TILE_SIZE);
      inputs.push(
        operand >= 0 ? registers[operand] : constants[inputs.length].fill(constant(data[~operand])),
      );
    }
    kernel.run(
      { inputs, results, tag, data: data.subarray(dataOffset, dataOffset + dataLength) },
      tile,
    );
    if (round) for (const result of results) result.set(result.map(round));

    cost += COSTS[OPERATIONS[opcode]] + inputCount / 50;
    if (cost > COST_BETWEEN_PAUSES || at === code.length) {
      cost = 0;
      yield;
    }
  }
}

function* runBatch(program: Program, batch: Batch): Pausing<Outcome> {
  const { groups, tableWidth } = program;
  const rows = batch.count * batch.replicates;
  const tables = Array.from({ length: program.tables }, () => new Float64Array(rows * tableWidth));
  const registers = Array.from({ length: program.registers }, () => new Float64Array(TILE_SIZE));
  const constants: Float64Array[] = [];
  const input = batch.input ?? new Float64Array(0);
  const offsets = groupOffsets(groups);
  const length = offsets[groups.length];

  function* reduce(part: Batch, replicate: number): Pausing<Float64Array> {
    const halves = splitBatch(part);
    if (halves) {
      const left = yield* reduce(halves[0], replicate);
      return mergeMoments(groups, left, yield* reduce(halves[1], replicate));
    }
    const index = Math.floor(part.first / TILE_SIZE);
    const begin = part.first % TILE_SIZE;
    const moments = new Float64Array(length);
    moments[0] = part.count;
    yield* runTile(program, registers, constants, {
      seed: batch.seed,
      stream: batch.stream + replicate,
      precision: batch.precision,
      index,
      begin,
      end: begin + part.count,
      moments,
      groupOffsets: offsets,
      row: replicate * batch.count + index * TILE_SIZE - batch.first,
      rows,
      input,
      tables,
      tableWidth,
    });
    return moments;
  }

  const moments = new Float64Array(length * batch.replicates);
  for (let replicate = 0; replicate < batch.replicates; replicate++) {
    moments.set(yield* reduce(batch, replicate), replicate * length);
  }
  return { moments, tables };
}

export const referenceEngine: LocalEngine = {
  name: 'reference',
  speed: 1 / 80,

  runSync(program, batch) {
    for (const steps = runBatch(program, batch); ; ) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  },

  async run(program, batch, signal) {
    const steps = runBatch(program, batch);
    for (let turns = 0; ; turns++) {
      await nextTurn(turns);
      signal?.throwIfAborted();
      const deadline = performance.now() + TURN_MILLISECONDS;
      do {
        const step = steps.next();
        if (step.done) return step.value;
      } while (performance.now() < deadline);
    }
  },
};
