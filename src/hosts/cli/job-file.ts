// A job file is a job, with two more fields of its own. Users store these files, so whatever one
// release accepts, every later one must.
import { dirname } from 'node:path';
import * as v from 'valibot';
import { PathwiseError } from '../../base/errors.js';
import { parse } from '../../base/parse.js';
import { withChains } from './chain-file.js';
import { decode } from './decode.js';
import { readBytes } from './input.js';
import { JsonFault, readJson } from './json.js';

export const fileFields = {
  $schema: v.optional(v.string('a string')),
  title: v.optional(v.string('a string')),
};

const fileSchema = v.pipe(
  v.custom((input) => !Array.isArray(input), 'one object'),
  v.looseObject(fileFields, 'an object'),
);

/** A job as it was read. The library's function that takes it will check it. */
export type Fields = Record<string, unknown>;

export interface JobFile {
  name: string;
  title: string | undefined;
  job: Fields;
}

/** The line of the field, or of the nearest field that holds it. */
function lineOf(path: string, lines: ReadonlyMap<string, number>): number | undefined {
  const parent = path.slice(0, Math.max(0, path.lastIndexOf('.'), path.lastIndexOf('[')));
  return lines.get(path) ?? (parent ? lineOf(parent, lines) : undefined);
}

/** Reads the file, or standard input for `-`, and adds the file and the line to what `use` throws. */
export async function withJobFile<Result>(
  path: string,
  signal: AbortSignal,
  use: (file: JobFile) => Promise<Result>,
): Promise<Result> {
  const name = path === '-' ? 'standard input' : path;
  const bytes = await readBytes(path, name, signal);
  const place = (line?: number): string => (line ? `${name}, line ${line}` : name);
  let lines: ReadonlyMap<string, number> = new Map();
  try {
    const json = readJson(decode(bytes));
    lines = json.lines;
    const { title } = parse(fileSchema, json.value);
    const { $schema: _schema, title: _title, ...job } = json.value as Fields;
    return await use({ name, title, job: await withChains(job, dirname(path), signal) });
  } catch (error) {
    if (error instanceof JsonFault) {
      throw new PathwiseError('INVALID_INPUT', `${place(error.line)}: ${error.message}`);
    }
    if (!(error instanceof PathwiseError) || !error.path || /^(run|options)\./.test(error.path))
      throw error;
    const message = `${place(lineOf(error.path, lines))}: ${error.message}`;
    throw new PathwiseError(error.code, message, error.path);
  }
}
