// A job file's own fields say which function prices it.

import type { Run } from '../../engines/run.js';
import type { BookJob, Job } from '../../jobs/job.js';
import type { MultilevelJob } from '../../jobs/multilevel.js';
import type { Estimate } from '../../jobs/results.js';
import type { Cluster } from '../queue/cluster.js';
import type { Fields } from './job-file.js';
import { bookTables, estimateTable, levelsTable, type Table } from './tables.js';

/** The library itself, or a cluster. */
export type Pricer = Omit<Cluster, 'close'>;

export interface Priced {
  result: unknown;
  total: Estimate;
  tables: Table[];
}

export function withoutScenarios({ scenarios: _scenarios, ...job }: Fields): Fields {
  return job;
}

/** Drops the fields that only `greeks` and `scenarios` take, so that one file serves every command. */
export function withoutGreeks({ greeks: _greeks, method: _method, ...job }: Fields): Fields {
  return withoutScenarios(job);
}

export async function priced(pricer: Pricer, fields: Fields, run: Run): Promise<Priced> {
  const job = withoutGreeks(fields);
  if ('payoffs' in job) {
    const result = await pricer.priceBook(job as BookJob, run);
    const kinds = (job as BookJob).payoffs.map(({ kind }) => kind);
    return { result, total: result.total, tables: bookTables(result, kinds) };
  }
  if ('rmse' in job) {
    const result = await pricer.multilevel(job as MultilevelJob, run);
    return { result, total: result, tables: [estimateTable(result), levelsTable(result)] };
  }
  const result = await pricer.price(job as Job, run);
  return { result, total: result, tables: [estimateTable(result)] };
}
