// A checked job: one model, and any number of payoffs to price on the same paths.
import { overLimit } from '../../base/errors.js';
import { extended } from '../../base/extended.js';
import { MAX_DATES } from '../../base/fields.js';
import { pace } from '../../base/pace.js';
import type { Process } from '../../models/process.js';
import type { Contract } from '../../payoffs/contract.js';
import { contractOf, type ValidPayoff } from '../../payoffs/index.js';
import { jobProcess } from '../calibration/quoted.js';
import { checkSettings, type ValidSettings } from '../job.js';

/** Making a contract is about as slow as tracing this many nodes. */
const OPERATIONS_A_POSITION = 16;

export interface Position {
  payoff: ValidPayoff;
  contract: Contract;
  /** Its place in the job, for messages. */
  field: string;
}

export interface Book extends ValidSettings {
  process: Process;
  positions: readonly Position[];
  /** Whether the job was a list of payoffs, which has a total. */
  total: boolean;
  /** The grid of another job, whose draws this one is to share. It holds all the dates of this one. */
  grid?: readonly number[];
}

/** The process with the steps that the contracts ask for, which tolerances may then refine. */
function withShortSteps(process: Process, positions: readonly Position[]): Process {
  const fewest = positions.reduce(
    (most, { contract }) => Math.max(most, contract.fewestSteps ?? 0),
    0,
  );
  if (fewest === 0) return process;
  return {
    ...process,
    isExact: (watches) => watches.length === 0 && process.isExact(watches),
    longestStep: (maturity, watches) =>
      Math.min(
        process.longestStep(maturity, watches),
        watches.length > 0 ? maturity / fewest : Infinity,
      ),
  };
}

export function checkDateCount(dates: number): void {
  if (dates <= MAX_DATES) return;
  throw overLimit('payoffs', `must be within the limit of ${MAX_DATES} dates in all`);
}

export function bookOf(
  job: ValidSettings & ({ payoff: ValidPayoff } | { payoffs: readonly ValidPayoff[] }),
  given?: Process,
): Book {
  checkSettings(job);
  const process = given ?? jobProcess(job.model, job.scheme);
  const pinned = job.paths !== undefined && job.steps !== undefined;
  let dates = 0;
  const position = (payoff: ValidPayoff, field: string): Position => {
    const contract = contractOf(payoff, { model: job.model, process, field, pinned });
    pace(OPERATIONS_A_POSITION);
    dates += contract.dates.length;
    checkDateCount(dates);
    return { payoff, contract, field };
  };
  const total = 'payoffs' in job;
  const positions = total
    ? job.payoffs.map((payoff, i) => position(payoff, `payoffs[${i}]`))
    : [position(job.payoff, 'payoff')];
  return extended(job, { process: withShortSteps(process, positions), positions, total });
}

/** Whether every payoff is held as much short as long, so that the book is certain to pay nothing. */
export function isHedged(positions: readonly Position[]): boolean {
  if (positions.reduce((sum, { payoff }) => sum + payoff.quantity, 0) !== 0) return false;
  const net = new Map<string, number>();
  for (const { payoff } of positions) {
    const terms = JSON.stringify({ ...payoff, quantity: 1 });
    net.set(terms, (net.get(terms) ?? 0) + payoff.quantity);
  }
  return [...net.values()].every((quantity) => quantity === 0);
}
