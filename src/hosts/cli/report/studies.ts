// The sections on the method: how the error falls with the paths and with the steps.

import { chooseEngine } from '../../../engines/choose.js';
import { closedForm } from '../../../formulas/closed-form.js';
import * as local from '../../../index.js';
import { type Job, jobSchema } from '../../../jobs/job.js';
import { readJob } from '../../../jobs/read.js';
import {
  convergenceChart,
  intervalChart,
  levelsChart,
  type SweepRow,
  sweepChart,
} from '../../charts/index.js';
import type { Fields } from '../job-file.js';
import { priced } from '../priced.js';
import { words } from '../tables.js';
import { affordablePaths } from './rerun.js';
import {
  defaultSweep,
  type Item,
  only,
  type Section,
  type Subject,
  schemesOf,
  termsOf,
  withSweptValue,
} from './subject.js';

// These size the runs behind the charts, to show a trend within the time that a report allows each.
const PATHS = {
  // For each point of a study of schemes.
  study: 2 ** 15,
  // The chart of sampling error starts at one tile.
  fewest: 256,
};
const STEPS = {
  // The grids are coarse, so that a scheme's error stands out from the noise.
  errors: [2, 4, 8, 16, 32, 64],
  bias: [1, 2, 4, 8, 16, 32],
  sweep: 4,
};
/** Fewer points than this show no trend. */
const FEWEST_POINTS = 3;
/** The target of the multilevel run that is drawn for a job with no `rmse`, over its price. */
const RELATIVE_RMSE = 0.002;

/** Fewer on the reference engine, where the full number would take minutes. */
function studyPaths(run: local.Run): number {
  return PATHS.study / (chooseEngine(run).engine.name === 'native' ? 1 : 16);
}

function exactPrice(job: Fields): number | undefined {
  if (!job.payoff) return undefined;
  const valid = readJob(jobSchema, termsOf(job));
  return closedForm(valid.model, valid.payoff);
}

/**
 * Whether coarse grids would show an error. They do not under an exact scheme, nor where the
 * contract's own dates already make the grid fine.
 */
function stepsMatter({ process, positions, maturity }: Subject): boolean {
  const watches = positions.flatMap(({ contract }) => contract.watch ?? []);
  const dates = new Set(positions.flatMap(({ contract }) => contract.dates));
  const finerGrids = STEPS.bias.filter((steps) => steps >= dates.size);
  return maturity > 0 && !process.isExact(watches) && finerGrids.length >= FEWEST_POINTS;
}

export const interval: Section = async (subject) => {
  const { job, model, estimate, run } = subject;
  if (!estimate?.stdError || 'rmse' in job) return [];
  const { scheme, varianceReduction, seed } = estimate;
  const settings = { ...only(job, 'steps', 'confidence'), seed, scheme, varianceReduction };
  const most = Math.min(estimate.paths / 1.5, affordablePaths(subject, estimate.steps));
  const estimates = [estimate];
  for (let paths = PATHS.fewest; paths <= most; paths *= 2) {
    estimates.push(
      (await priced(local, { ...termsOf(job), model, ...settings, paths }, run)).total,
    );
  }
  if (estimates.length < FEWEST_POINTS) return [];
  return [{ chart: intervalChart(estimates, { reference: exactPrice({ ...job, model }) }) }];
};

export const errors: Section = async (subject) => {
  if (!stepsMatter(subject)) return [];
  const { model, maturity, seed, run } = subject;
  const results: Record<string, local.Convergence> = {};
  for (const scheme of schemesOf(subject, ({ strong }) => strong > 0 && strong < Infinity)) {
    const job = { model, maturity, seed, scheme, steps: STEPS.errors, paths: studyPaths(run) };
    results[words(scheme)] = await local.convergence(job, run);
  }
  return Object.keys(results).length > 0 ? [{ chart: convergenceChart(results) }] : [];
};

function levelsOf(estimate: local.MultilevelEstimate): Item[] {
  return estimate.levels.length < FEWEST_POINTS ? [] : [{ chart: levelsChart(estimate) }];
}

export const levels: Section = async (subject) => {
  const { job, model, payoff, positions, estimate, seed, run } = subject;
  if ('rmse' in job) return levelsOf(estimate as local.MultilevelEstimate);
  if (!payoff || !estimate?.value || !stepsMatter(subject) || positions[0].contract.train)
    return [];
  const rmse = RELATIVE_RMSE * Math.abs(estimate.value) * Math.sqrt(PATHS.study / studyPaths(run));
  const scheme = job.scheme as local.Scheme | undefined;
  return levelsOf(await local.multilevel({ model, payoff, scheme, seed, rmse }, run));
};

export const bias: Section = async (subject) => {
  const { model, payoff, seed, run } = subject;
  if (!payoff || !stepsMatter(subject)) return [];
  const schemes = schemesOf(subject);
  const job = { model, payoff, seed, schemes, steps: STEPS.bias, paths: studyPaths(run) };
  return [{ chart: sweepChart(await local.compareSchemes(job, run)) }];
};

export const sweep: Section = async (subject) => {
  const { job, model, payoff, seed, run } = subject;
  const { field, values } =
    subject.sweep ?? (stepsMatter(subject) ? defaultSweep(subject) : undefined) ?? {};
  if (!payoff || !field || !values) return [];
  // The user names a field of the file. The default may be one that only the fitted model has.
  const terms = subject.sweep ? termsOf(job) : { ...termsOf(job), model };
  const steps = Number(job.steps ?? STEPS.sweep);
  const schemes = schemesOf(subject);
  const rows: (SweepRow & Fields)[] = [];
  for (const x of values) {
    const varied = withSweptValue(terms, field, x);
    const reference = exactPrice(varied);
    for (const scheme of schemes) {
      const point = { ...(varied as Job), scheme, steps, seed, paths: studyPaths(run) };
      const { value, stdError } = await local.price(point, run);
      rows.push({ [field]: x, scheme, value, stdError, reference });
    }
  }
  const quantity = rows.every(({ reference }) => reference !== undefined) ? 'Bias' : 'Price';
  const title = `${quantity} against ${field}, with steps: ${steps}`;
  return [{ chart: sweepChart(rows, { parameter: field, title }) }];
};
