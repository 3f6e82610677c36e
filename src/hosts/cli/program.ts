// The grammar of the command line.
import { Command, InvalidArgumentError, Option } from 'commander';
import { withoutSecrets } from '../../base/secrets.js';
import { VERSION } from '../../base/version.js';
import { QUOTED_KINDS } from '../../jobs/calibration/schema.js';
import { calibrate } from './calibrate.js';
import {
  build,
  cashFlows,
  greeks,
  info,
  price,
  report,
  scenarios,
  simulate,
  verify,
  worker,
} from './commands.js';
import { withJobFile } from './job-file.js';
import type { Sweep } from './report/subject.js';

const EPILOGUE = `
A job file holds one job as JSON, and "-" reads it from standard input:
  { "model": { "kind": "black-scholes", "spot": 100, "rate": 0.05, "volatility": 0.2 },
    "payoff": { "kind": "european", "type": "call", "strike": 100, "maturity": 1 } }

Exit codes: 0 done, 1 failed, 2 bad usage or a bad job, 130 interrupted.`;

function threadCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, at least 1.');
}

function sweep(text: string): Sweep {
  const [, field, list] = text.match(/^([^=]+)=(.+)$/) ?? [];
  const values = list?.split(',').map((item) => (item.trim() ? Number(item) : Number.NaN));
  if (values?.every(Number.isFinite)) return { field, values };
  throw new InvalidArgumentError('It must be a field and its values, as in model.xi=0.2,0.6,1.');
}

function decimal(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number, such as 0.05.');
}

function column(text: string, earlier: object = {}): object {
  const [, field, header] = text.match(/^(\w+)=(.*)$/) ?? [];
  if (field) return { ...earlier, [field]: header || null };
  throw new InvalidArgumentError('It must be a field and its header, as in strike=K.');
}

const chainOptions = (): Option[] => [
  new Option('--model <kind>', 'the model to fit').choices(QUOTED_KINDS).makeOptionMandatory(),
  new Option('--today <date>', 'default: what the chain says'),
  new Option('--spot <price>', 'default: the chain, or parity').argParser(decimal),
  new Option('--rate <rate>', 'default: parity').argParser(decimal),
  new Option('--dividend <yield>', 'default: parity').argParser(decimal),
  new Option('--maturity <date|years>', 'for a chain that names none').argParser(
    (text) => Number(text) || text,
  ),
  new Option('--exercise <style>', 'default: what the chain says').choices([
    'european',
    'american',
  ]),
  new Option('--column <field=header>', 'name a column, and repeat for others').argParser(column),
  new Option('--decimal <mark>', 'where the chain leaves it open').choices(['.', ',']),
  new Option('--date-order <order>', 'likewise').choices(['day-first', 'month-first']),
  new Option('--percent', 'its volatilities are in percent'),
  new Option('--no-percent', 'they are fractions'),
  new Option(
    '-o, --output <file>',
    'write the model as JSON, the quotes as .csv or the smiles as .svg',
  ),
];

const OPTIONS = {
  json: () => new Option('--json', 'print the result as JSON'),
  csv: () => new Option('--csv', 'print the rows as CSV').conflicts('json'),
  threads: () => new Option('--threads <count>', 'default: every core').argParser(threadCount),
  engine: () =>
    new Option('--engine <name>', 'default: native, if it loads').choices(['native', 'reference']),
  redis: () => new Option('--redis <url>', 'run on the workers of this Redis'),
  name: () => new Option('--name <queue>', 'the queue in Redis (default: pathwise)'),
  output: () => new Option('-o, --output <file>', 'default: standard output'),
  sweep: () => new Option('--sweep <field=values>', 'such as model.xi=0.2,0.6,1').argParser(sweep),
};

type Flag = keyof typeof OPTIONS;

const ON_JOB = { price, 'cash-flows': cashFlows, greeks, scenarios, verify, simulate, report };

export function createProgram(signal: AbortSignal): Command {
  const program = new Command('pathwise')
    .description('Monte Carlo option pricing and SDE simulation')
    .version(VERSION)
    .addHelpText('after', EPILOGUE)
    .showHelpAfterError('Run "pathwise --help" for usage.')
    .configureOutput({ outputError: (message, write) => write(withoutSecrets(message)) })
    .exitOverride();

  const command = (name: string, description: string, options: Flag[]): Command =>
    options.reduce(
      (made, key) => made.addOption(OPTIONS[key]()),
      program.command(name).description(description),
    );
  const onJob = (name: keyof typeof ON_JOB, description: string, options: Flag[]): Command =>
    command(name, description, options)
      .argument('<job>', 'a JSON file, or - for standard input')
      .action((path, flags) =>
        withJobFile(path, signal, (file) => ON_JOB[name](file, { ...flags, signal })),
      );

  const pricing: Flag[] = ['json', 'threads', 'engine', 'redis', 'name'];
  onJob('price', 'price a payoff, or a book of them', pricing);
  onJob('greeks', 'price a payoff with its sensitivities', pricing);
  onJob('scenarios', 'price a payoff or a book under each scenario', ['csv', ...pricing]);
  onJob('cash-flows', 'price a script, with what each date pays', pricing);
  onJob('verify', 'price on both engines, and compare', ['json', 'threads']);
  onJob('simulate', 'write paths as CSV', ['output', 'threads', 'engine']);
  onJob('report', 'write charts as one HTML file', ['output', 'sweep', 'threads', 'engine']);
  chainOptions()
    .reduce(
      (made, option) => made.addOption(option),
      command('calibrate', 'fit a model to an option chain', ['json']),
    )
    .argument('<chain>', 'a CSV file, or - for standard input')
    .action((path, flags) => calibrate(path, { ...flags, signal }));
  command('worker', 'run shards for a cluster, until stopped', ['name', 'threads'])
    .addOption(
      new Option('--redis <url>', 'such as redis://host:6379')
        .env('PATHWISE_REDIS')
        .makeOptionMandatory(),
    )
    .action((flags) => worker({ ...flags, signal }));
  command('info', 'show the version, and what this machine can do', ['json']).action(info);
  command('build', 'compile the native addon, where no prebuild fits', []).action(build);
  return program;
}
