// A few paths that show how widely the model spreads, which sets the size of every bump. The seed is
// fixed, so the answer is the job's.

import { indexOf } from '../../base/grid.js';
import { meanOf } from '../../base/math/mean.js';
import type { Work } from '../../engines/work.js';
import { PILOTS, runPilot } from '../../estimators/reduction/pilot.js';
import { pseudoRandom } from '../../models/noise/noise.js';
import { safeLog } from '../../models/paths/dynamics.js';
import { terminalLaw } from '../../payoffs/terminal-law.js';
import { compile } from '../../program/compile.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import { type Edge, edgesOf } from './edges.js';

/** A width need only be rough: 32 or 4,096 paths changed a Merton gamma's error by under 8%. */
const PILOT_PATHS = 256;
/** The shortest third of that many normal draws, in standard deviations. */
const NORMAL_THIRD = 0.75;
// With less of the deviation than this, smoothing loses to a bump. A Heston digital's delta was as
// noisy either way at a share of 0.14, 1.4 times noisier at 0.014, and 5 times at 0.0014.
const LEAST_OWN_SHARE = 0.02;

/** One path in 30,000 lies this many deviations to one side. */
const WITHIN_REACH = 4;

/** The widths of one state's law: of its logarithm if it is the price of an asset. */
export interface Spread {
  /** At the payoff's first date after today. */
  first: number;
  /** At the first date when it may well jump, or else have a kink. */
  felt: number;
  /** At maturity. */
  last: number;
  /** Whether the state ended below zero on no path. */
  positive: boolean;
}

export interface Pilot {
  /** For each asset, or each state of an sde. */
  spreads: Spread[];
  /** Roughly, the price. */
  price: number;
  /** The standard deviation of what a path pays. */
  deviation: number;
  /** Whether the spot has noise of its own that `Path.steer` can work with. */
  steerable: boolean;
  /** The words of code that one path compiles to. */
  codeLength: number;
}

function deviationOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)));
}

/**
 * The standard deviation, or that of a normal law with as sharp a peak, as the shortest interval
 * that holds a third of the values shows it. Jumps and a low variance make such peaks.
 */
function widthOf(values: readonly number[]): number {
  const sorted = values.map((value) => value - values[0]).sort((a, b) => a - b);
  const deviation = deviationOf(sorted);
  const third = Math.round(sorted.length / 3);
  const shortest = Math.min(...sorted.slice(third).map((value, i) => value - sorted[i]));
  const width = Math.min(deviation, Math.max(shortest / NORMAL_THIRD, deviation / 10));
  // Engines differ in the last digits, which a short difference would magnify.
  return Number(width.toPrecision(2));
}

export function* pilotOf(plan: Plan): Work<Pilot> {
  const { process, times } = plan;
  const [{ payoff, contract }] = plan.positions;
  const firstDate = contract.dates.reduce(
    (first, date) => (date > 0 ? Math.min(first, date) : first),
    payoff.maturity,
  );
  const { starts } = process.parameters();
  let edges: Edge[] = [];
  const program = compile(() => {
    const path = process.trace(times, pseudoRandom(process.factors));
    const [first, last] = [firstDate, payoff.maturity].map((date) =>
      path.state(indexOf(times, date)).map((x) => (process.equity ? safeLog(x) : x)),
    );
    const own = process.conditional ? terminalLaw(path, payoff.maturity, plan).variance : 0;
    const states = starts.flatMap((_, i) => [first[i], last[i]]);
    const [{ value }] = quantitiesOn(plan, path);
    edges = edgesOf(plan, path, value);
    return { tables: [[value, own, ...states, ...edges.map(({ margin }) => margin)]] };
  });
  const { tables } = yield* runPilot(program, 0, PILOTS.scout, PILOT_PATHS);
  // A path that fails is for the main run to explain.
  const column = (index: number): number[] =>
    Array.from(
      { length: PILOT_PATHS },
      (_, row) => tables[0][row * program.tableWidth + index],
    ).map((value) => (Number.isFinite(value) ? value : 0));

  const reached = edges.find((_, i) => {
    const margins = column(2 + 2 * starts.length + i);
    return Math.abs(meanOf(margins)) < WITHIN_REACH * deviationOf(margins);
  });
  const feltDate = (reached ?? edges.at(-1))?.date ?? payoff.maturity;
  // Between the two dates, a width is taken to grow as a power of the time.
  const share = Math.log(feltDate / firstDate) / Math.log(payoff.maturity / firstDate) || 0;

  const spreads = starts.map((_, i) => {
    const [first, last] = [column(2 + 2 * i), column(3 + 2 * i)];
    const [early, late] = [widthOf(first), widthOf(last)];
    const felt = early ** (1 - share) * late ** share;
    return { first: early, felt, last: late, positive: Math.min(...last) >= 0 };
  });
  const steerable = Math.sqrt(meanOf(column(1))) > LEAST_OWN_SHARE * spreads[0].last;
  const [price, deviation] = [meanOf(column(0)), deviationOf(column(0))];
  return { spreads, price, deviation, steerable, codeLength: program.code.length };
}
