import { createReadStream } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { PathwiseError } from '../../base/errors.js';

/** The file is read whole, so a wrong file or an endless pipe must not fill the memory. */
const MAX_MEGABYTES = 64;

/** Gives the reason, such as "no such file or directory", without the name of the system call. */
export function fileError(name: string, error: NodeJS.ErrnoException): PathwiseError {
  const reason = getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
  return new PathwiseError('INVALID_INPUT', `${name}: ${reason}`);
}

/** `-` is standard input. */
export async function readBytes(path: string, name: string, signal: AbortSignal): Promise<Buffer> {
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
