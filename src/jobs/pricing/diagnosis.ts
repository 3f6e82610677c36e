// Says where a path turned NaN or infinite. The batch runs again on the same noise, with a program
// that gives each sample the rank in time of the first check that it fails.

import { PathwiseError } from '../../base/errors.js';
import { indexOf } from '../../base/grid.js';
import type { Batch } from '../../engines/engine.js';
import type { Work } from '../../engines/work.js';
import type { Draw } from '../../estimators/target.js';
import type { Path } from '../../models/paths/path.js';
import type { Check } from '../../payoffs/contract.js';
import { abs, less, min, select } from '../../program/arithmetic.js';
import { compile, type Program } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import type { Book } from './book.js';

type Subject = Pick<Book, 'model' | 'process' | 'positions'> & { times: readonly number[] };

const ROWS_AT_ONCE = 2 ** 16;
const NEVER = Number.POSITIVE_INFINITY;

function stateChecks({ process }: Subject, path: Path): Check[] {
  const places = process.names.map(
    (name) =>
      process.blame?.(name) ?? {
        field: 'model',
        problem: `makes the state "${name}" NaN or infinite`,
        advice: 'check the size of its fields, or use more steps',
      },
  );
  return path.times.flatMap((time, index) =>
    path.state(index).map((value, i) => ({ value, time, ...places[i] })),
  );
}

function payoffChecks({ positions }: Subject, path: Path): Check[] {
  const problem = 'is worth NaN or an infinite amount';
  return positions.flatMap(({ contract, field }) => [
    ...(contract.checks?.(path) ?? []),
    { value: contract.trace(path), time: NEVER, field, problem },
  ]);
}

/** The sort is stable, so a state is blamed before a payoff that reads it. */
function checksOf(subject: Subject, path: Path): Check[] {
  return [...stateChecks(subject, path), ...payoffChecks(subject, path)]
    .map((check) => ({ check, index: indexOf(path.times, check.time) }))
    .sort((a, b) => a.index - b.index)
    .map(({ check }) => check);
}

function firstFailure(checks: readonly Check[]): Value {
  return checks.reduce<Value>((first, { value }, rank) => {
    const finite = less(abs(value), Number.POSITIVE_INFINITY);
    return select(finite, first, min(first, rank));
  }, NEVER);
}

function* locate(subject: Subject, draws: () => Draw[], batch: Batch): Work<Check | undefined> {
  let checks: Check[] = [];
  let program: Program;
  try {
    program = compile(() => {
      const ranks = draws().map(({ noise }) => {
        checks = checksOf(subject, subject.process.trace(subject.times, noise));
        return firstFailure(checks);
      });
      return { tables: [ranks] };
    });
  } catch (error) {
    // The checks can make too large a program of one that only just fitted.
    if (error instanceof PathwiseError && error.code === 'LIMIT') return undefined;
    throw error;
  }

  const end = batch.first + batch.count;
  const stride = Math.ceil(ROWS_AT_ONCE / batch.replicates);
  for (let first = batch.first; first < end; first += stride) {
    const count = Math.min(stride, end - first);
    const { tables } = yield { program, batch: { ...batch, first, count } };
    const rank = tables[0].reduce((least, entry) => Math.min(least, entry));
    if (rank !== NEVER) return checks[rank];
  }
  return undefined;
}

/** `batch` gave moments that are not finite, on the noise of `draws`. */
export function* diagnose(
  subject: Subject,
  draws: () => Draw[],
  batch: Batch,
): Work<PathwiseError> {
  const check = yield* locate(subject, draws, batch);
  if (!check) {
    const problem = 'The price or its variance is NaN or too large for a number';
    return new PathwiseError('NUMERICAL', `${problem}: check the size of the job's fields`);
  }
  const { field, problem, time, advice } = check;
  const when = time === NEVER ? '' : ` at t = ${Number(time.toPrecision(6))}`;
  const message = `On some paths${when}, ${field} ${problem}${advice ? `: ${advice}` : ''}`;
  return new PathwiseError('NUMERICAL', message, field);
}
