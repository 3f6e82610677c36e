import { basename } from 'node:path';
import { invalid, PathwiseError } from '../../../base/errors.js';
import type { Run } from '../../../engines/run.js';
import * as local from '../../../index.js';
import { bookSchema, jobSchema } from '../../../jobs/job.js';
import { bookOf } from '../../../jobs/pricing/book.js';
import { readJob } from '../../../jobs/read.js';
import { chunkedSimulationSchema, planOf } from '../../../jobs/simulation/plan.js';
import { checkRenderer, toSvg } from '../../charts/svg.js';
import { timeLabel } from '../../charts/time.js';
import type { Fields, JobFile } from '../job-file.js';
import { priced } from '../priced.js';
import type { ShowProgress } from '../terminal.js';
import { cashFlows } from './cash-flows.js';
import { type Block, type Page, type Part, pageOf } from './html.js';
import { assets, paths, smiles } from './paths.js';
import { isTooLong } from './rerun.js';
import { greeks, ownScenarios, spotLadder, vegaMaps } from './risks.js';
import * as studies from './studies.js';
import {
  type Item,
  type Section,
  type Subject,
  type Sweep,
  termsOf,
  withSweptValue,
} from './subject.js';

/** A section that needs a longer run is left out, so a report ends. The job itself has no limit. */
const MAX_SECTION_CORE_SECONDS = 5;

/** The trade first, and then the method. */
const SECTIONS: Record<string, Section> = {
  Assets: assets,
  Smiles: smiles,
  Paths: paths,
  'Cash flows': cashFlows,
  Greeks: greeks,
  'Vega by knot': vegaMaps,
  'Spot ladder': spotLadder,
  Scenarios: ownScenarios,
  'Sampling error': studies.interval,
  'Strong and weak error': studies.errors,
  Multilevel: studies.levels,
  'Bias of each scheme': studies.bias,
  'Parameter sweep': studies.sweep,
};

type Summary = Pick<Page, 'tables' | 'warnings'> & Omit<Subject, 'job' | 'run'>;

function simulationSummary(job: Fields): Summary {
  const valid = readJob(chunkedSimulationSchema, job);
  const { process } = planOf(valid);
  const { scheme, warnings } = process;
  const { today, model, maturity, seed } = valid;
  return { today, model, process, maturity, seed, scheme, positions: [], tables: [], warnings };
}

async function pricingSummary(job: Fields, run: Run): Promise<Summary> {
  const { total: estimate, tables } = await priced(local, job, run);
  const { seed, scheme, warnings } = estimate;
  const book = bookOf(
    readJob('payoffs' in job ? bookSchema : jobSchema, { ...termsOf(job), scheme }),
  );
  const { today, model, process, positions } = book;
  const payoff = book.total ? undefined : positions[0].payoff;
  const maturity = Math.max(...positions.map((each) => each.payoff.maturity));
  if (today) {
    const last = maturity > 0 ? [['maturity', timeLabel(maturity, today)]] : [];
    tables.unshift({ rows: [['today', today], ...last] });
  }
  const contracts = { positions, payoff, maturity };
  return { today, model, process, ...contracts, seed, scheme, estimate, tables, warnings };
}

async function drawn(item: Item): Promise<Block> {
  return 'chart' in item ? { svg: await toSvg(item.chart) } : item;
}

async function blocksOf(section: Section, subject: Subject): Promise<Block[]> {
  try {
    return await Promise.all((await section(subject)).map(drawn));
  } catch (error) {
    if (!(error instanceof PathwiseError)) throw error;
    const tooLong = `it needs a run of more than ${MAX_SECTION_CORE_SECONDS} s`;
    return [{ note: `Not drawn: ${isTooLong(error) ? tooLong : error.message}` }];
  }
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
    withSweptValue(job, sweep.field, 0);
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
  for (const [i, [heading, section]] of sections.entries()) {
    const limited = { ...during(i + 1, heading), maxCoreSeconds: MAX_SECTION_CORE_SECONDS };
    const blocks = await blocksOf(section, { ...summary, job, sweep, run: limited });
    if (blocks.length > 0) parts.push({ heading, blocks });
  }
  return pageOf({ title: title ?? basename(name), tables, warnings, parts, job });
}
