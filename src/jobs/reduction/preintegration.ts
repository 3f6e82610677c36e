// `varianceReduction.preintegration`: the foremost normal is integrated out, given all the others.
// A sum of prices and a barrier have formulas for that. Any payoff can be averaged over branches.
import { type Branching, branchingOf } from '../../estimators/reduction/branches.js';
import type { Quantity } from '../../estimators/target.js';
import { changingVolatility, logVariance } from '../../models/log-variance.js';
import type { Matrix } from '../../models/market/correlation.js';
import { type Heading, headingOf, type Line, sobolLine } from '../../models/noise/line.js';
import type { Space } from '../../models/noise/quasi-random.js';
import { pathOfToday } from '../../models/paths/today.js';
import type { Sum } from '../../payoffs/contract.js';
import { aboutPivot, type Pivot, pivotOf, steepestLoadings } from '../../payoffs/curran.js';
import { add, divide, multiply, normalQuantile, sum } from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';
import type { Book } from '../pricing/book.js';

/** With 16 and 32, the variance left in a daily Asian was as 3.7 : 1. */
const ROTATED_FOR_A_SUM = 32;

export interface Preintegration {
  /** What the foremost normal is. */
  direction: Pick<Space, 'loadings' | 'exposure' | 'rotated'>;
  /** Whether the market's numbers are written into its program, and are not inputs of it. */
  fitted?: boolean;
  pivot?: Pivot;
  /** `branching` traces the path on its first call, which serves any count. */
  branches?: { count: number; branching(): Branching };
}

type Gridded = Book & { times: readonly number[] };

function ofSum({ process, positions, times }: Gridded, terms: Sum): Preintegration | string {
  const { factors } = process;
  const { exposure: held = () => 1 } = positions[0].contract;
  const volatility = factors === 1 ? changingVolatility(process, times) : undefined;
  const exposure = (time: number): number => held(time) * (volatility?.(time) ?? 1);
  const inTime = { exposure, rotated: ROTATED_FOR_A_SUM };
  const along = (loadings?: readonly number[]): Heading =>
    headingOf({ times, factors, ...inTime, loadings });
  const loadings = factors > 1 ? steepestLoadings(terms, process, times, along) : undefined;
  const pivot = pivotOf(terms, process, times, along(loadings));
  return pivot
    ? { direction: { ...inTime, loadings }, pivot, fitted: factors > 1 || !!volatility }
    : 'needs one direction of the noise that all but decides whether this payoff pays';
}

/** The direction in which the sum of the assets' motions rises, unless they cancel. */
export function risingTogether(rows: Matrix): number[] | undefined {
  const loadings = rows[0].map((_, factor) => rows.reduce((all, row) => all + row[factor], 0));
  return Math.hypot(...loadings) > 1e-6 ? loadings : undefined;
}

/** It is traced on plain numbers, since a market of inputs would make three times the nodes. */
function byBranches(book: Gridded, rows: Matrix, count: number): Preintegration {
  const { process, positions, times } = book;
  const direction = { loadings: risingTogether(rows) };
  let traced: Branching | undefined;
  const paidAt = (z: Value): Value => {
    const noise = sobolLine({ times, factors: process.factors, ...direction }).at(z);
    return positions[0].contract.trace(process.trace(times, noise));
  };
  const branching = (): Branching => {
    traced ??= branchingOf(paidAt);
    return traced;
  };
  return { direction, fitted: true, branches: { count, branching } };
}

/** How to go about it, or the rest of a sentence that says why it does not apply. */
export function preintegrationOf(book: Gridded, how: true | number): Preintegration | string {
  const { process, positions, times } = book;
  const [{ contract }, another] = positions;
  const { lognormal } = process;
  if (!lognormal || times.length === 1)
    return 'needs black-scholes or multi-black-scholes with exact steps, no cash dividends, and time to maturity';
  if (another || contract.watch || contract.train)
    return 'is for a single payoff, with no early exercise and nothing that is continuous';
  if (how !== true) return byBranches(book, lognormal, how);
  if (contract.sum) return ofSum(book, contract.sum());
  if (!contract.preintegrated || process.assets > 1)
    return 'has a formula for an arithmetic average, a sum basket, a spread, and a barrier or a touch under black-scholes. Others take a number of branches';
  const first = contract.dates.find((date) => date > 0) ?? 0;
  return logVariance(process, first) > 0
    ? { direction: {} }
    : 'needs some volatility before the first date of the barrier';
}

/** One branch in each of as many equal strata. */
function overBranches({ at }: Branching, count: number, line: Line, step: number): Value {
  // Held back to the last step, the branches run one after another in the same few registers.
  const position = new Node('copy', [line.position], { step });
  const branch = (i: number): Value => at(normalQuantile(divide(add(position, i), count)));
  return divide(sum(Array.from({ length: count }, (_, i) => branch(i))), count);
}

export function preintegrated(book: Gridded, how: Preintegration, line: Line): Quantity {
  const { process, times } = book;
  const [{ payoff, contract }] = book.positions;
  const { branches, pivot } = how;
  const unit = (): Value => {
    if (branches) return overBranches(branches.branching(), branches.count, line, times.length);
    if (pivot) return aboutPivot(contract.sum?.() as Sum, pivot, process, times, line);
    return contract.preintegrated?.(process.trace(times, line.at(0)), line.heading) as Value;
  };
  const baseline = contract.baseline?.(pathOfToday(process));
  return {
    value: multiply(unit(), payoff.quantity),
    controls: [],
    signed: contract.signed,
    baseline: baseline && multiply(baseline, payoff.quantity),
  };
}
