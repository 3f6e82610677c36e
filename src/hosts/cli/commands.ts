// What each command does. The queue and the charts load only for the commands that use them.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { invalid, type Warning } from '../../base/errors.js';
import { packageRoot } from '../../base/packages.js';
import { VERSION } from '../../base/version.js';
import { capabilities, chooseEngine } from '../../engines/choose.js';
import type { EngineName } from '../../engines/engine.js';
import type { Run } from '../../engines/run.js';
import * as local from '../../index.js';
import { csvOf } from './csv.js';
import type { JobFile } from './job-file.js';
import { writeOutput } from './output.js';
import { type Pricer, priced, withoutGreeks, withoutScenarios } from './priced.js';
import type { Sweep } from './report/subject.js';
import { scenariosCsv, scenariosTable, scenarioWarnings } from './scenarios.js';
import { count, digits, error, estimateTable, greeksTable, verificationTables } from './tables.js';
import { print, tell, warn, withProgressBar } from './terminal.js';

/** Exit codes. A signal gives 128 plus its number, as in a shell. */
export const EXIT = { failure: 1, input: 2, SIGINT: 130, SIGTERM: 143 };

export interface Flags {
  signal: AbortSignal;
  json?: boolean;
  csv?: boolean;
  threads?: number;
  engine?: EngineName;
  redis?: string;
  name?: string;
  output?: string;
  sweep?: Sweep;
}

function running<Result>(
  { signal, threads, engine }: Flags,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  return withProgressBar((show) => {
    const onProgress = ({ fraction, paths, value, stdError }: local.Progress): void =>
      show?.(fraction, `${count(paths)} paths  ${digits(value, stdError)} ± ${error(stdError)}`);
    return work({ signal, threads, engine, onProgress: show && onProgress });
  });
}

/** The message leaves the URL out, since it may hold a password. */
function connectionOf(url = ''): { url: string } {
  if (/^rediss?:\/\/./.test(url) && URL.canParse(url)) return { url };
  throw invalid('options.redis', 'must be a URL such as redis://host:6379');
}

async function pricing<Result>(
  flags: Flags,
  work: (pricer: Pricer, run: Run) => Promise<Result>,
): Promise<Result> {
  if (flags.redis === undefined) {
    if (flags.name !== undefined)
      throw invalid('options.name', 'names a queue, so it needs --redis');
    return running(flags, (run) => work(local, run));
  }
  const { connect } = await import('../queue/index.js');
  const cluster = connect({ connection: connectionOf(flags.redis), name: flags.name });
  return running(flags, (run) => work(cluster, run)).finally(cluster.close);
}

export async function price({ job }: JobFile, flags: Flags): Promise<void> {
  const { result, tables, total } = await pricing(flags, (pricer, run) => priced(pricer, job, run));
  print(flags, result, tables, total.warnings);
}

export async function greeks({ job }: JobFile, flags: Flags): Promise<void> {
  const result = await pricing(flags, (pricer, run) =>
    pricer.greeks(withoutScenarios(job) as local.GreeksJob, run),
  );
  print(flags, result, [estimateTable(result), greeksTable(result)], result.warnings);
}

export async function scenarios({ job }: JobFile, flags: Flags): Promise<void> {
  const { greeks: _greeks, method: _method, ...own } = job;
  const result = await pricing(flags, (pricer, run) =>
    pricer.scenarios(own as local.ScenariosJob, run),
  );
  const warnings = scenarioWarnings(result);
  if (!flags.csv)
    return print(flags, result, [estimateTable(result.base), scenariosTable(result)], warnings);
  process.stdout.write(scenariosCsv(result));
  warn(warnings);
}

export async function cashFlows({ job }: JobFile, flags: Flags): Promise<void> {
  const own = withoutGreeks(job) as local.Job;
  const result = await pricing(flags, (pricer, run) => pricer.cashFlows(own, run));
  const rows = result.rows.map(({ event, time, date, probability, value, stdError }) => [
    date ?? String(Number(time.toFixed(4))),
    String(event),
    probability.toFixed(4),
    digits(value, stdError),
    error(stdError),
  ]);
  const table = { heading: ['date', 'event', 'probability', 'value', 'std error'], rows };
  print(flags, result, [estimateTable(result.estimate), table], result.estimate.warnings);
}

export async function verify({ job }: JobFile, flags: Flags): Promise<void> {
  const result = await running(flags, (run) => local.verify(withoutGreeks(job) as local.Job, run));
  print(flags, result, verificationTables(result), result.native.warnings);
  if (!result.agree) process.exitCode = EXIT.failure;
}

export async function simulate({ job }: JobFile, flags: Flags): Promise<void> {
  const { output = '-', signal } = flags;
  const warnings: Warning[] = [];
  async function* content(run: Run): AsyncGenerator<string> {
    // Rows on a terminal show progress by themselves, and a bar would be drawn among them.
    if (output === '-' && process.stdout.isTTY) run.onProgress = undefined;
    for await (const chunk of local.simulateChunks(job as local.SimulationJob, run)) {
      if (chunk.firstPath === 0) warnings.push(...chunk.warnings);
      yield* csvOf(chunk);
    }
  }
  await running(flags, (run) => writeOutput(output, content(run), signal));
  warn(warnings);
}

export async function report(file: JobFile, flags: Flags): Promise<void> {
  const { output = '-', signal, threads, engine, sweep } = flags;
  const { reportOf } = await import('./report/report.js');
  async function* content(): AsyncGenerator<string> {
    yield await withProgressBar((show) => reportOf(file, sweep, { signal, threads, engine }, show));
  }
  await writeOutput(output, content(), signal);
}

export async function worker({ redis, name = 'pathwise', threads, signal }: Flags): Promise<void> {
  const { startWorker } = await import('../queue/index.js');
  const onError = ({ message }: Error): void => tell(`pathwise: ${message}`);
  const { ready, close } = startWorker({ connection: connectionOf(redis), name, threads, onError });
  const { isa, threads: cores } = capabilities();
  const build = `pathwise ${VERSION}, ${isa}, threads ${threads ?? cores}`;
  ready.then(() => tell(`Worker ready on the queue "${name}": ${build}`));
  if (!signal.aborted) await once(signal, 'abort');
  await close();
}

export function build(): void {
  const script = join(packageRoot() ?? '', 'scripts', 'compile.mjs');
  const { status } = spawnSync(process.execPath, [script], { stdio: 'inherit' });
  if (status === 0) info({});
  else process.exitCode = EXIT.failure;
}

export function info(flags: Pick<Flags, 'json'>): void {
  const result = { version: VERSION, ...capabilities() };
  const rows = [
    ['version', VERSION],
    ['native addon', result.native ? 'loaded' : 'not loaded'],
    ['instruction set', `${result.isa} (of ${result.isas.join(', ')})`],
    ['threads', String(result.threads)],
  ];
  print(flags, result, [{ rows }], chooseEngine({}).warnings);
}
