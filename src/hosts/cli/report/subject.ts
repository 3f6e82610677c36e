// What a report is about, and which schemes and parameter are worth showing for it.
import { invalid, PathwiseError } from '../../../base/errors.js';
import type { Run } from '../../../engines/run.js';
import type { Position } from '../../../jobs/pricing/book.js';
import type { Estimate } from '../../../jobs/results.js';
import { read } from '../../../models/fields.js';
import { processOf, type ValidModel } from '../../../models/index.js';
import type { Process } from '../../../models/process.js';
import {
  type Order,
  type Scheme,
  type SchemeName,
  schemeName,
} from '../../../models/schemes/scheme.js';
import type { ValidPayoff } from '../../../payoffs/index.js';
import type { Chart } from '../../charts/style.js';
import type { Fields } from '../job-file.js';
import type { Block } from './html.js';

export interface Sweep {
  /** Such as `model.xi`. */
  field: string;
  values: number[];
}

export interface Subject {
  /** As the file gives it. */
  job: Fields;
  today: string | undefined;
  /** Fitted, if the job has quotes. */
  model: ValidModel;
  process: Process;
  maturity: number;
  seed: number;
  scheme: Scheme;
  /** None in a simulation. */
  positions: readonly Position[];
  /** Where the job has one, and is no book. */
  payoff?: ValidPayoff;
  /** Of the payoff, or of the book. */
  estimate?: Estimate;
  sweep?: Sweep;
  run: Run;
}

export type Item = Exclude<Block, { svg: string }> | { chart: Chart };
/** A part of the report. It gives no items if it has nothing to say about the job. */
export type Section = (subject: Subject) => Promise<Item[]>;

const MOST_SCHEMES = 4;
const INSTRUCTIVE: SchemeName[] = [
  'qe',
  'exact',
  'euler',
  'milstein',
  'log-euler',
  'tg',
  'implicit-euler',
  'runge-kutta',
];
const INDEX = /^(0|[1-9]\d*)$/;
const MULTIPLES = [0.25, 0.5, 0.75, 1, 1.25, 1.5];

/** Those of the fields that the job has. */
export function only(job: Fields, ...keys: string[]): Fields {
  return Object.fromEntries(Object.entries(job).filter(([key]) => keys.includes(key)));
}

/** What is priced, without the settings that say how. */
export function termsOf(job: Fields): Fields {
  return only(job, 'today', 'history', 'model', 'payoff', 'payoffs');
}

/** The job's own scheme and then the model's others, as far as their orders suit. */
export function schemesOf(
  { model, scheme }: Subject,
  suits = (_: Order): boolean => true,
): Scheme[] {
  const applies = (candidate: Scheme): boolean => {
    try {
      return suits(processOf(model, candidate).order);
    } catch (error) {
      if (error instanceof PathwiseError) return false;
      throw error;
    }
  };
  const others = INSTRUCTIVE.filter((name) => name !== schemeName(scheme));
  return [scheme, ...others].filter(applies).slice(0, MOST_SCHEMES);
}

/** The size of the model's noise, around the job's own, since that is what strains a scheme. */
export function defaultSweep({ model, process }: Subject): Sweep | undefined {
  const { noise } = process.parameters();
  const size = noise && read(model, [noise]);
  if (typeof size !== 'number' || size === 0) return undefined;
  return { field: `model.${noise}`, values: MULTIPLES.map((by) => by * size) };
}

/** A copy of the job with one number of its model or payoff replaced. */
export function withSweptValue(job: Fields, field: string, value: number): Fields {
  const copy = structuredClone(job);
  const keys = (field.match(/[^.[\]]+/g) ?? []).map((key) => (INDEX.test(key) ? Number(key) : key));
  if (!/^(model|payoff)\./.test(field) || typeof read(copy, keys) !== 'number') {
    const problem = `must name a number in the job's model or payoff, received "${field}"`;
    throw invalid('options.sweep', problem);
  }
  (read(copy, keys.slice(0, -1)) as Fields)[keys[keys.length - 1]] = value;
  return copy;
}
