// From a simulation's job to its program, which keeps one table for each state of the model.
import * as v from 'valibot';
import { time, todayField } from '../../base/dates/fields.js';
import type { Warning } from '../../base/errors.js';
import { MAX_PATHS, MAX_STEPS, record, seed, whole } from '../../base/fields.js';
import { buildGrid, indexOf } from '../../base/grid.js';
import { foresee } from '../../base/pace.js';
import type { Run } from '../../engines/run.js';
import { pseudoRandom } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import { schemeSchema } from '../../models/schemes/scheme.js';
import { datesOf, datesSchema } from '../../payoffs/terms.js';
import { sum } from '../../program/arithmetic.js';
import { compile, type Program } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import { jobModelSchema, jobProcess } from '../calibration/quoted.js';
import { cappedSteps } from '../levels/capped.js';
import { checkSizes } from '../sizes.js';

/** For a job with neither `steps` nor `at`. An exact scheme would otherwise take a single step. */
const DEFAULT_STEPS = 100;

export const simulationSchema = record({
  ...todayField,
  model: jobModelSchema,
  maturity: time,
  paths: whole(1, MAX_PATHS),
  steps: v.optional(whole(1, MAX_STEPS)),
  at: v.optional(datesSchema),
  scheme: v.optional(schemeSchema),
  seed,
});

export const chunkedSimulationSchema = record({
  ...simulationSchema.entries,
  chunkPaths: v.optional(whole(1, MAX_PATHS)),
});

export type SimulationJob = v.InferInput<typeof simulationSchema>;
export type ChunkedSimulationJob = v.InferInput<typeof chunkedSimulationSchema>;

export interface Plan {
  process: Process;
  seed: number;
  grid: readonly number[];
  /** Those that are kept, from 0 on. */
  times: readonly number[];
  warnings: readonly Warning[];
}

export function planOf(job: v.InferOutput<typeof simulationSchema>, run: Run = {}): Plan {
  const { maturity, at } = job;
  const process = jobProcess(job.model, job.scheme);
  const steps = job.steps ?? 1;
  const read = (path: Path): Value => sum(path.state(path.times.length - 1));
  // A list of times may end long before the maturity.
  const stepsRead = Array.isArray(at) ? 0 : steps;
  if (maturity > 0)
    checkSizes({ process, horizon: maturity, steps, stepsRead, paths: job.paths, read }, run);
  foresee(steps);
  const dates = at === undefined ? undefined : [...new Set([0, ...datesOf(at, maturity, 'at')])];
  const longest = Math.min(
    process.longestStep(maturity, []),
    dates ? maturity : maturity / DEFAULT_STEPS,
  );
  const grid = buildGrid(maturity, process.dates([]).concat(dates ?? []), job.steps, longest);
  const capped = job.steps === undefined ? cappedSteps(grid, maturity, longest) : [];
  const warnings = [...process.warnings, ...capped];
  return { process, seed: job.seed, grid, times: dates ?? grid, warnings };
}

/** The groups of moments: the underlying at the last time, and a sum of all that is kept. */
export const GROUPS = { underlying: 0, checksum: 1 };

export function programOf({ process, grid, times }: Plan): Program {
  return compile(() => {
    const path = process.trace(grid, pseudoRandom(process.factors));
    const states = times.map((time) => path.state(indexOf(grid, time)));
    return {
      groups: [[states[states.length - 1][0]], [sum(states.flat())]],
      tables: process.names.map((_, i) => states.map((state) => state[i])),
    };
  });
}
