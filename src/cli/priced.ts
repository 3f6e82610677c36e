// A job file's own fields say which function prices it.
import type { BookJob, Job } from '../job/job.js';
import type { Estimate } from '../job/results.js';
import type { Run } from '../job/run.js';
import type { MultilevelJob } from '../multilevel/multilevel.js';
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

/** So that one file serves `greeks` and the other commands. */
export function withoutGreeks({ greeks: _greeks, method: _method, ...job }: Fields): Fields {
  return job;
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
