// Paths in typed arrays. A draw depends on the seed, the path and the step alone, so any range of
// paths can be computed by itself, and chunks hold the very bits of the whole.

import { PathwiseError, type Warning } from '../../base/errors.js';
import { TILE_SIZE } from '../../engines/engine.js';
import { mergeMoments, readMoments } from '../../engines/moments.js';
import { dispatch, dispatchEach } from '../../engines/planning/dispatch.js';
import type { Run } from '../../engines/run.js';
import {
  checkCoreSeconds,
  nanoseconds,
  PIECE_NANOSECONDS,
  type Receipt,
  type Task,
  type Work,
} from '../../engines/work.js';
import { STREAMS } from '../../models/noise/noise.js';
import type { Scheme } from '../../models/schemes/scheme.js';
import type { Program } from '../../program/compile.js';
import { readJob } from '../read.js';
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

type SimulationTask = Task<Float64Array[], Simulation>;

/** The task of the first chunk. Each has the next after it, and reports on the job as a whole. */
function chunks(plan: Plan, total: number, chunkPaths: number, run: Run): SimulationTask {
  const { process, grid, times, seed } = plan;
  let compiled: Program | undefined;
  let soFar: Float64Array | undefined;
  let done = 0;

  function* atOnce(program: Program, count: number): Work<Float64Array[]> {
    const batch = { seed, stream: STREAMS.main, replicates: 1, first: done, count };
    const { tables, moments } = yield { program, batch };
    const [checksum] = readMoments(program.groups, moments)[GROUPS.checksum];
    if (!Number.isFinite(checksum.mean())) checkFinite(plan, tables, done);
    done += count;
    soFar = soFar ? mergeMoments(program.groups, soFar, moments) : moments;
    const [underlying] = readMoments(program.groups, soFar)[GROUPS.underlying];
    const stdError = Math.sqrt(underlying.variance() / done);
    run.onProgress?.({ paths: done, fraction: done / total, value: underlying.mean(), stdError });
    return tables;
  }

  /**
   * A batch reports nothing until it ends. So to report progress, smaller ones run and are copied
   * in.
   */
  function* inPieces(program: Program, count: number): Work<Float64Array[]> {
    const brief = Math.max(PIECE_NANOSECONDS / program.cost, TILE_SIZE);
    const size = wholeTiles(Math.min(brief, CHUNK_BYTES / bytesPerPath(plan)));
    if (count <= size) return yield* atOnce(program, count);
    const tables = process.names.map(() => new Float64Array(count * times.length));
    for (let row = 0; row < count; row += size) {
      const pieces = yield* atOnce(program, Math.min(size, count - row));
      for (const [i, piece] of pieces.entries()) tables[i].set(piece, row * times.length);
    }
    return tables;
  }

  function* tablesOf(count: number): Work<Float64Array[]> {
    compiled ??= programOf(plan);
    checkCoreSeconds(run, nanoseconds(compiled, { count: total, replicates: 1 }) / 1e9);
    return yield* (run.onProgress ? inPieces : atOnce)(compiled, count);
  }

  function nextChunk(): SimulationTask {
    const paths = Math.min(total - done, chunkPaths);
    const finish = (tables: Float64Array[], { warnings }: Receipt): Simulation => ({
      times: Float64Array.from(times),
      paths,
      values: Object.fromEntries(process.names.map((name, i) => [name, tables[i]])),
      firstPath: done - paths,
      scheme: process.scheme,
      steps: grid.length - 1,
      warnings: [...warnings, ...plan.warnings],
    });
    return { work: tablesOf(paths), finish, next: () => (done < total ? nextChunk() : undefined) };
  }
  return nextChunk();
}

export function simulationTask(job: SimulationJob, run: Run): SimulationTask {
  const valid = readJob(simulationSchema, job, run);
  const plan = planOf(valid, run);
  checkRoom(plan, valid.paths, 'paths', 'use simulateChunks, or keep fewer times with `at`');
  return chunks(plan, valid.paths, valid.paths, run);
}

export function chunkTask(job: ChunkedSimulationJob, run: Run): SimulationTask {
  const valid = readJob(chunkedSimulationSchema, job, run);
  const plan = planOf(valid, run);
  const { paths, chunkPaths = wholeTiles(CHUNK_BYTES / bytesPerPath(plan)) } = valid;
  checkRoom(plan, Math.min(paths, chunkPaths), 'chunkPaths', 'use smaller chunks');
  return chunks(plan, paths, chunkPaths, run);
}

/** Every state of the model on every path, at 0 and at each time of `at`. */
export async function simulate(job: SimulationJob, run?: Run): Promise<Simulation> {
  return dispatch(simulationTask, job, run);
}

/** The paths of `simulate`, a chunk at a time. Each chunk is computed when it is asked for. */
export function simulateChunks(
  job: ChunkedSimulationJob,
  run?: Run,
): AsyncGenerator<Simulation, void, void> {
  return dispatchEach(chunkTask, job, run);
}
