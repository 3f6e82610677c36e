// Compiled programs, kept for the next job of the same shape. A job gives the same bits whether it
// finds its program here or compiles it, since both go through `Template.bind`.
import { compile, type Outputs } from './compile.js';
import { present, type Value } from './graph.js';
import { type Bound, compileTemplate, type Template } from './template.js';

/** Limits on what each thread keeps. Past either, what was used longest ago goes first. */
const MOST_BYTES = 2 ** 24;
const MOST_PROGRAMS = 256;

/** What a caller must give for its program to be kept. */
export interface Reuse {
  /** All that the trace depends on, apart from its inputs. */
  key: string;
  inputs: readonly number[];
}

/**
 * `notes` is kept with the program, for a later caller that skips the trace. It must hold no node,
 * or the whole graph would stay in memory.
 */
type Trace<Notes> = () => Outputs & { scalars?: readonly Value[]; notes: Notes };

interface Entry {
  template: Template;
  notes: unknown;
}

/** In the order of their last use. */
const entries = new Map<string, Entry>();
let bytes = 0;

function forget(key: string): Entry | undefined {
  const entry = entries.get(key);
  if (entries.delete(key)) bytes -= (entry as Entry).template.bytes + 2 * key.length;
  return entry;
}

function keep(key: string, entry: Entry): void {
  entries.set(key, entry);
  bytes += entry.template.bytes + 2 * key.length;
  for (const oldest of entries.keys()) {
    if (bytes <= MOST_BYTES && entries.size <= MOST_PROGRAMS) break;
    forget(oldest);
  }
}

function compiled<Notes>(trace: Trace<Notes>): Entry {
  let notes: unknown;
  const template = compileTemplate(() => {
    const traced = trace();
    notes = traced.notes;
    return traced;
  });
  return { template, notes };
}

/**
 * Gives a template, and its program for these inputs. With a key the template is kept, and the
 * trace runs only if no kept one fits.
 */
export function templateOnce<Notes>(
  key: string | undefined,
  inputs: readonly number[],
  trace: Trace<Notes>,
): Bound & { template: Template; notes: Notes } {
  let entry = key === undefined ? undefined : forget(key);
  let bound = entry?.template.bind(inputs);
  if (!entry || !bound) {
    entry = compiled(trace);
    bound = entry.template.bind(inputs) as Bound;
  }
  if (key !== undefined) keep(key, entry);
  const { program, scalars } = bound;
  return { program, scalars, template: entry.template, notes: entry.notes as Notes };
}

/** Like `compile`, but with `reuse` the trace runs only if no program that fits is at hand. */
export function compileOnce<Notes>(
  reuse: Reuse | undefined,
  trace: Trace<Notes>,
): Bound & { notes: Notes } {
  if (reuse) return templateOnce(reuse.key, reuse.inputs, trace);
  let traced: ReturnType<Trace<Notes>> | undefined;
  const program = compile(() => {
    traced = trace();
    return traced;
  });
  const { scalars = [], notes } = traced as ReturnType<Trace<Notes>>;
  return { program, scalars: new Float64Array(scalars.map(present)), notes };
}
