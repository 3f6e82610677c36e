import { basename } from 'node:path';
import * as v from 'valibot';
import { todayField } from '../../../base/dates/fields.js';
import { invalid, PathwiseError } from '../../../base/errors.js';
import type { Run } from '../../../engines/run.js';
import * as local from '../../../index.js';
import { readJob } from '../../../jobs/read.js';
import { chunkedSimulationSchema, planOf } from '../../../jobs/simulation/plan.js';
import { modelSchema } from '../../../models/index.js';
import { payoffSchema } from '../../../payoffs/index.js';
import { historyField } from '../../../payoffs/past.js';
import { checkRenderer, toSvg } from '../../charts/svg.js';
import type { Fields, JobFile } from '../job-file.js';
import { priced } from '../priced.js';
import type { ShowProgress } from '../terminal.js';
import { type Page, type Part, pageOf } from './html.js';
import { SECTIONS } from './sections.js';
import { type Subject, type Sweep, withField } from './subject.js';

/** A chart that needs a longer run is left out, so a report ends. The job itself has no limit. */
const MAX_CHART_CORE_SECONDS = 5;

/** The fields of a priced job that can hold dates. */
const termsSchema = v.object({
  ...todayField,
  ...historyField,
  model: modelSchema,
  payoff: v.optional(payoffSchema),
  payoffs: v.optional(v.array(payoffSchema)),
});

type Summary = Pick<Page, 'tables' | 'warnings'> & Omit<Subject, 'job' | 'run'>;

function simulationSummary(job: Fields): Summary {
  const valid = readJob(chunkedSimulationSchema, job);
  const { scheme, warnings } = planOf(valid).process;
  const { model, maturity, seed } = valid;
  return { model, maturity, seed, scheme, tables: [], warnings };
}

async function pricingSummary(job: Fields, run: Run): Promise<Summary> {
  const { total, tables } = await priced(local, job, run);
  const { model, payoff, payoffs = [] } = readJob(termsSchema, job);
  const maturity = Math.max(payoff?.maturity ?? 0, ...payoffs.map((each) => each.maturity));
  const { seed, scheme, warnings } = total;
  return { model, payoff, maturity, seed, scheme, estimate: total, tables, warnings };
}

function whyNotDrawn({ path, message }: PathwiseError): string {
  return path === 'run.maxCoreSeconds'
    ? `it needs a run of more than ${MAX_CHART_CORE_SECONDS} s`
    : message;
}

export async function reportOf(
  { name, title, job }: JobFile,
  sweep: Sweep | undefined,
  run: Run,
  show?: ShowProgress,
): Promise<string> {
  checkRenderer();
  if (sweep) {
    if (!('payoff' in job)) throw invalid('options.sweep', 'needs a job with one payoff');
    withField(job, sweep.field, 0);
  }
  const sections = Object.entries(SECTIONS);
  const during = (stage: number, note: string): Run => ({
    ...run,
    onProgress: show && (({ fraction }) => show((stage || fraction) / (sections.length + 1), note)),
  });
  const isSimulation = 'maturity' in job && !('payoff' in job || 'payoffs' in job);
  const { tables, warnings, ...summary } = isSimulation
    ? simulationSummary(job)
    : await pricingSummary(job, during(0, 'Price'));

  const parts: Part[] = [];
  for (const [i, [heading, draw]] of sections.entries()) {
    const limited = { ...during(i + 1, heading), maxCoreSeconds: MAX_CHART_CORE_SECONDS };
    try {
      const charts = await draw({ ...summary, job, sweep, run: limited });
      if (charts.length > 0) parts.push({ heading, svgs: await Promise.all(charts.map(toSvg)) });
    } catch (error) {
      if (!(error instanceof PathwiseError)) throw error;
      parts.push({ heading, svgs: [], note: `Not drawn: ${whyNotDrawn(error)}` });
    }
  }
  return pageOf({ title: title ?? basename(name), tables, warnings, parts, job });
}
