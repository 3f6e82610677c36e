// A job file is a job, with two more fields of its own. Users store these files, so whatever one
// release accepts, every later one must.
import { createReadStream } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import * as v from 'valibot';
import { PathwiseError } from '../../base/errors.js';
import { parse } from '../../base/parse.js';
import { decode } from './decode.js';
import { JsonFault, readJson } from './json.js';

/** The file is read whole, so a wrong file or an endless pipe must not fill the memory. */
const MAX_MEGABYTES = 64;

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

/** Gives the reason, such as "no such file or directory", without the name of the system call. */
export function fileError(name: string, error: NodeJS.ErrnoException): PathwiseError {
  const reason = getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
  return new PathwiseError('INVALID_INPUT', `${name}: ${reason}`);
}

async function readBytes(path: string, name: string, signal: AbortSignal): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    const stream = path === '-' ? process.stdin : createReadStream(path);
    for await (const chunk of addAbortSignal(signal, stream)) {
      length += chunk.length;
      if (length > MAX_MEGABYTES * 1e6) throw new Error(`the file is over ${MAX_MEGABYTES} MB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileError(name, error as Error);
  }
  return Buffer.concat(chunks);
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
    return await use({ name, title, job });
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
