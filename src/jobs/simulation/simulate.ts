// Paths in typed arrays. A draw depends on the seed, the path and the step alone, so any range of
// paths can be computed by itself, and chunks hold the very bits of the whole.

import { overLimit, PathwiseError, type Warning } from '../../base/errors.js';
import { parse } from '../../base/parse.js';
import { TILE_SIZE } from '../../engines/engine.js';
import { mergeMoments, readMoments } from '../../engines/moments.js';
import { type Progress, parseRun, type Run } from '../../engines/run.js';
import { nanoseconds, perform, type Work } from '../../engines/work.js';
import { STREAMS } from '../../models/noise/noise.js';
import type { Scheme } from '../../models/schemes/scheme.js';
import type { Program } from '../../program/compile.js';
import {
  type ChunkedSimulationJob,
  chunkedSimulationSchema,
  GROUPS,
  type Plan,
  planOf,
  programOf,
  type SimulationJob,
  simulationSchema,
} from './plan.js';
import { bytesPerPath, checkRoom } from './room.js';

export interface Simulation {
  /** 0, then the times that were asked for. */
  times: Float64Array;
  paths: number;
  /** For each state, values[name][path * times.length + i]. */
  values: Record<string, Float64Array>;
  /** In a chunk, how many paths came before it. */
  firstPath: number;
  /** What was chosen, valid as job input. */
  scheme: Scheme;
  steps: number;
  warnings: Warning[];
}

/** Large enough to keep the threads busy, and small enough for a copy to pass unnoticed. */
const CHUNK_BYTES = 2 ** 24;
const PROGRESS_NANOSECONDS = 50e6;

function wholeTiles(paths: number): number {
  return paths < TILE_SIZE ? Math.max(1, Math.floor(paths)) : paths - (paths % TILE_SIZE);
}

function checkFinite({ process, times }: Plan, tables: Float64Array[], first: number): void {
  for (let at = 0; at < tables[0].length; at++) {
    for (let state = 0; state < tables.length; state++) {
      if (Number.isFinite(tables[state][at])) continue;
      const path = first + Math.floor(at / times.length);
      const where = `on path ${path} by time ${times[at % times.length]}`;
      throw new PathwiseError(
        'NUMERICAL',
        `${process.names[state]} is ${tables[state][at]} ${where}: check the model, or use more steps`,
      );
    }
  }
}

/** Runs consecutive ranges of a job's paths, and reports on the job as a whole. */
class Simulator {
  private readonly plan: Plan;
  private readonly program: Program;
  private readonly paths: number;
  private readonly run: Run;
  private moments: Float64Array | undefined;
  private done = 0;

  constructor(plan: Plan, paths: number, run: Run) {
    this.plan = plan;
    this.program = programOf(plan);
    this.paths = paths;
    this.run = run;
    const seconds = nanoseconds(this.program, { count: paths, replicates: 1 }) / 1e9;
    if (seconds > (run.maxCoreSeconds ?? Infinity)) {
      const need = `this job needs about ${seconds.toPrecision(2)}`;
      throw overLimit('run.maxCoreSeconds', `is ${run.maxCoreSeconds}, and ${need}`);
    }
  }

  next(paths: number): Promise<Simulation> {
    const { process, grid, times } = this.plan;
    const firstPath = this.done;
    return perform(
      {
        work: this.run.onProgress ? this.inPieces(paths) : this.atOnce(paths),
        finish: (tables, { warnings }) => ({
          times: Float64Array.from(times),
          paths,
          values: Object.fromEntries(process.names.map((name, i) => [name, tables[i]])),
          firstPath,
          scheme: process.scheme,
          steps: grid.length - 1,
          warnings: [...warnings, ...process.warnings],
        }),
      },
      this.run,
    );
  }

  private *atOnce(count: number): Work<Float64Array[]> {
    const { plan, program, done: first } = this;
    const batch = { seed: plan.seed, stream: STREAMS.main, replicates: 1, first, count };
    const { tables, moments } = yield { program, batch };
    const [checksum] = readMoments(program.groups, moments)[GROUPS.checksum];
    if (!Number.isFinite(checksum.mean())) checkFinite(plan, tables, first);
    this.done += count;
    this.moments = this.moments ? mergeMoments(program.groups, this.moments, moments) : moments;
    this.run.onProgress?.(this.progress(this.moments));
    return tables;
  }

  /** A batch says nothing until it ends, so progress costs smaller batches and a copy of each. */
  private *inPieces(count: number): Work<Float64Array[]> {
    const { plan, program } = this;
    const brief = Math.max(PROGRESS_NANOSECONDS / program.cost, TILE_SIZE);
    const size = wholeTiles(Math.min(brief, CHUNK_BYTES / bytesPerPath(plan)));
    if (count <= size) return yield* this.atOnce(count);
    const tables = plan.process.names.map(() => new Float64Array(count * plan.times.length));
    for (let row = 0; row < count; row += size) {
      const pieces = yield* this.atOnce(Math.min(size, count - row));
      for (const [i, piece] of pieces.entries()) tables[i].set(piece, row * plan.times.length);
    }
    return tables;
  }

  private progress(moments: Float64Array): Progress {
    const [underlying] = readMoments(this.program.groups, moments)[GROUPS.underlying];
    return {
      paths: this.done,
      fraction: this.done / this.paths,
      value: underlying.mean(),
      stdError: Math.sqrt(underlying.variance() / this.done),
    };
  }
}

/** Every state of the model on every path, at 0 and at each time of `at`. */
export async function simulate(job: SimulationJob, run?: Run): Promise<Simulation> {
  const valid = parse(simulationSchema, job);
  const plan = planOf(valid);
  checkRoom(plan, valid.paths, 'paths', 'use simulateChunks, or keep fewer times with `at`');
  return new Simulator(plan, valid.paths, parseRun(run)).next(valid.paths);
}

/** The paths of `simulate`, a chunk at a time. Each chunk is computed when it is asked for. */
export async function* simulateChunks(
  job: ChunkedSimulationJob,
  run?: Run,
): AsyncGenerator<Simulation, void, void> {
  const valid = parse(chunkedSimulationSchema, job);
  const plan = planOf(valid);
  const { paths, chunkPaths = wholeTiles(CHUNK_BYTES / bytesPerPath(plan)) } = valid;
  checkRoom(plan, Math.min(paths, chunkPaths), 'chunkPaths', 'use smaller chunks');
  const simulator = new Simulator(plan, paths, parseRun(run));
  for (let left = paths; left > 0; left -= chunkPaths) {
    yield await simulator.next(Math.min(left, chunkPaths));
  }
}
