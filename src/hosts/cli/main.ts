#!/usr/bin/env node
import { CommanderError } from 'commander';
import { type ErrorCode, PathwiseError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/secrets.js';
import { EXIT } from './commands.js';
import { createProgram } from './program.js';
import { tell } from './terminal.js';

const FAULTS_OF_INPUT: ErrorCode[] = ['INVALID_INPUT', 'UNSUPPORTED', 'LIMIT'];

// The first signal lets a command tidy up, and a second ends the process as usual.
const stop = new AbortController();
for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => stop.abort(name));

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(0);
  tell(`pathwise: standard output: ${error.message}`);
  process.exit(EXIT.failure);
});

const program = createProgram(stop.signal);

function exitCodeFor(error: unknown): number {
  if (stop.signal.aborted) return EXIT[stop.signal.reason as 'SIGINT' | 'SIGTERM'];
  if (error instanceof CommanderError) return error.exitCode && EXIT.input;
  if (!(error instanceof PathwiseError)) throw error;
  const { code, path } = error;
  // A URL that is given in the wrong place, such as for the job file, is quoted.
  const message = withoutSecrets(error.message);
  const json = program.commands.some((command) => command.opts().json);
  tell(json ? JSON.stringify({ error: { code, message, path } }) : `pathwise: ${message}`);
  return FAULTS_OF_INPUT.includes(code) ? EXIT.input : EXIT.failure;
}

program.parseAsync().catch((error) => {
  process.exitCode = exitCodeFor(error);
});
