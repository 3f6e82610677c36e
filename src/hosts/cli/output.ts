import { createWriteStream, statSync } from 'node:fs';
import { realpath, rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { fileError } from './input.js';

/** `-` is standard output. A file is replaced only once complete, so a failure keeps the old one. */
export async function writeOutput(
  path: string,
  content: AsyncIterable<string>,
  signal: AbortSignal,
): Promise<void> {
  if (path === '-') return pipeline(content, process.stdout, { signal, end: false });
  let draft: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    const target = existing?.isFile() ? await realpath(path) : path;
    // A device or a pipe is written to, not replaced.
    if (!existing || existing.isFile()) draft = `${target}.${process.pid}.part`;
    await pipeline(content, createWriteStream(draft ?? target, { mode: existing?.mode }), {
      signal,
    });
    if (draft) await rename(draft, target);
  } catch (error) {
    if (draft) await rm(draft, { force: true });
    throw error instanceof Error && 'syscall' in error ? fileError(path, error as Error) : error;
  }
}
