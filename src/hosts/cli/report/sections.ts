// The charts of a report. A section that does not apply to the job gives none.

import { chooseEngine } from '../../../engines/choose.js';
import { closedForm } from '../../../formulas/closed-form.js';
import * as local from '../../../index.js';
import { calibrationOf } from '../../../jobs/calibration/calibrate.js';
import { fitsOf } from '../../../jobs/calibration/quoted.js';
import { type Job, jobSchema } from '../../../jobs/job.js';
import { readJob } from '../../../jobs/read.js';
import type { ValidModel } from '../../../models/index.js';
import {
  type Chart,
  convergenceChart,
  distributionChart,
  intervalChart,
  levelsChart,
  pathsChart,
  type SweepRow,
  smileChart,
  sweepChart,
} from '../../charts/index.js';
import type { Fields } from '../job-file.js';
import { priced } from '../priced.js';
import { words } from '../tables.js';
import { defaultSweep, type Subject, schemesOf, withField } from './subject.js';

// These size the runs behind the charts, to show a trend within the time that a report allows each.
const PATHS = {
  // As many as the fan of `pathsChart` reads.
  drawn: 20_000,
  // For each point of a study of schemes.
  study: 2 ** 15,
  // The range of the chart of sampling error, which starts at one tile.
  fewest: 256,
  most: 2 ** 22,
};
const STEPS = {
  drawn: 128,
  // The grids are coarse, so that a scheme's error stands out from the noise.
  errors: [2, 4, 8, 16, 32, 64],
  bias: [1, 2, 4, 8, 16, 32],
  sweep: 4,
};
/** Each state gets a chart, and a basket of 100 assets should not get 100. */
const MAX_STATES_DRAWN = 3;
/** The target of the multilevel run that is drawn for a job with no `rmse`, over its price. */
const RELATIVE_RMSE = 0.002;

type Section = (subject: Subject) => Promise<Chart[]>;

/** Fewer on the reference engine, where the full number would take minutes. */
function studyPaths(run: local.Run): number {
  return PATHS.study / (chooseEngine(run).engine.name === 'native' ? 1 : 16);
}

function exactPrice({ today, history, model, payoff }: Fields): number | undefined {
  if (!payoff) return undefined;
  const valid = readJob(jobSchema, { today, history, model, payoff });
  return closedForm(valid.model, valid.payoff);
}

const paths: Section = async ({ job, model, maturity, seed, run }) => {
  // A simulation is drawn on its own grid, and a price on one fine enough to look like a path.
  const grid = 'maturity' in job ? { steps: job.steps, at: job.at } : { steps: STEPS.drawn };
  const count = Math.min(PATHS.drawn, 'maturity' in job ? Number(job.paths) : Infinity);
  const wanted = {
    today: job.today,
    model,
    maturity,
    seed,
    scheme: job.scheme,
    paths: count,
    ...grid,
  };
  const simulation = await local.simulate(wanted as local.SimulationJob, run);
  const states = Object.keys(simulation.values).slice(0, MAX_STATES_DRAWN);
  return [
    ...states.map((state) => pathsChart(simulation, { state })),
    distributionChart(simulation),
  ];
};

const interval: Section = async ({ job, estimate, run }) => {
  if (!estimate || 'rmse' in job) return [];
  const { today, history, model, payoff, payoffs, steps, seed, confidence } = job;
  const { scheme, varianceReduction } = estimate;
  const contracts = payoff ? { payoff } : { payoffs };
  const settled = {
    today,
    history,
    model,
    ...contracts,
    steps,
    seed,
    confidence,
    scheme,
    varianceReduction,
  };
  const estimates = [estimate];
  for (let paths = PATHS.fewest; paths <= Math.min(estimate.paths / 1.5, PATHS.most); paths *= 2) {
    estimates.push((await priced(local, { ...settled, paths }, run)).total);
  }
  return [intervalChart(estimates, { reference: exactPrice(job) })];
};

const errors: Section = async (subject) => {
  const { model, maturity, seed, run } = subject;
  const results: Record<string, local.Convergence> = {};
  for (const scheme of schemesOf(subject, ({ strong }) => strong > 0 && strong < Infinity)) {
    const job = { model, maturity, seed, scheme, steps: STEPS.errors, paths: studyPaths(run) };
    results[words(scheme)] = await local.convergence(job, run);
  }
  return Object.keys(results).length > 0 ? [convergenceChart(results)] : [];
};

const levels: Section = async ({ job, model, payoff, estimate, seed, run }) => {
  if (!payoff || !estimate?.value) return [];
  if ('rmse' in job) return [levelsChart(estimate as local.MultilevelEstimate)];
  const rmse = RELATIVE_RMSE * Math.abs(estimate.value) * Math.sqrt(PATHS.study / studyPaths(run));
  const scheme = job.scheme as local.Scheme | undefined;
  return [levelsChart(await local.multilevel({ model, payoff, scheme, seed, rmse }, run))];
};

const bias: Section = async (subject) => {
  const { model, payoff, seed, run } = subject;
  if (!payoff) return [];
  const schemes = schemesOf(subject);
  const job = { model, payoff, seed, schemes, steps: STEPS.bias, paths: studyPaths(run) };
  return [sweepChart(await local.compareSchemes(job, run))];
};

const sweep: Section = async (subject) => {
  const { model, payoff, seed, run } = subject;
  const { field, values } = subject.sweep ?? defaultSweep(model) ?? {};
  if (!payoff || !field || !values) return [];
  const steps = Number(subject.job.steps ?? STEPS.sweep);
  const schemes = schemesOf(subject);
  const rows: (SweepRow & Fields)[] = [];
  for (const x of values) {
    const varied = withField({ model, payoff }, field, x);
    const reference = exactPrice(varied);
    for (const scheme of schemes) {
      const job = { ...(varied as Job), scheme, steps, seed, paths: studyPaths(run) };
      const { value, stdError } = await local.price(job, run);
      rows.push({ [field]: x, scheme, value, stdError, reference });
    }
  }
  const quantity = rows.every(({ reference }) => reference !== undefined) ? 'Bias' : 'Price';
  const title = `${quantity} against ${field}, with steps: ${steps}`;
  return [sweepChart(rows, { parameter: field, title })];
};

const smiles: Section = async ({ model }) =>
  fitsOf(model as ValidModel).map((fit) =>
    smileChart(calibrationOf(fit), { title: `The quotes of ${fit.field}` }),
  );

export const SECTIONS: Record<string, Section> = {
  Smiles: smiles,
  Paths: paths,
  'Sampling error': interval,
  'Strong and weak error': errors,
  Multilevel: levels,
  'Bias of each scheme': bias,
  'Parameter sweep': sweep,
};
