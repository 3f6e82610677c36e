// The price and its sensitivities in one run. Each Greek is one more quantity of the price's own
// target, so it shares the random numbers and the variance reduction.

import { MAX_PATHS } from '../../base/fields.js';
import { TILE_SIZE } from '../../engines/engine.js';
import { relayed, staged } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { type Effort, hasTolerance, shortfall } from '../../estimators/effort.js';
import { estimate, type Summary } from '../../estimators/estimate.js';
import type { Statistic } from '../../estimators/statistic.js';
import { STREAMS } from '../../models/noise/noise.js';
import { type Plan, targetOf } from '../pricing/plan.js';
import { controlsBias } from '../pricing/total-error.js';
import { checkBumps } from './bump-bias.js';
import { type Choice, chooseAll, type Selection } from './choose.js';
import { roughGreeks } from './exercise.js';
import { legsOf, totalOf } from './legs.js';
import { type Rider, ride } from './passes.js';
import { pilotOf } from './pilot.js';
import { type Finding, findingOf } from './report.js';
import { stepBiases } from './step-bias.js';
import { quantityOf } from './terms.js';

export interface Measured {
  summary: Summary;
  /** By the name of each request. */
  findings: Map<string, Finding>;
}

/** A rough count will do, since a bump goes as its fifth or seventh root. */
const FORECAST_PATHS = 4096;
// A variance that is simulated again cost 0.35 of the price of a monthly Asian under Heston, and 0.55
// with AVX2. Past this many, which are those of four central bumps, the Greeks that need one take
// `COSTLY_SHARE` of the paths. All five of Heston's then cost as much as two would on every path.
const MOST_VARIANCES = 8;
const COSTLY_SHARE = 3 / 8;

function riderOf(terms: readonly Choice[]): Rider {
  const held = terms.map(({ base }) => base.plan.positions[0].payoff.quantity);
  return {
    scenarios: terms.flatMap(({ scenarios }) => scenarios),
    codeLength: terms.reduce(
      (total, { scenarios, pilot }) => total + (scenarios.length + 1) * pilot.codeLength,
      0,
    ),
    count: 1,
    trace: (noise) => [
      totalOf(
        terms.map((term) => quantityOf(term, noise)),
        held,
      ),
    ],
  };
}

/** The summary of the prices, and a statistic for each Greek. */
function* estimateAll(
  plan: Plan,
  effort: Effort,
  greeks: readonly (readonly Choice[])[],
): Work<[Summary, Statistic[]]> {
  const costly = greeks.filter((terms) =>
    terms.every(({ regularity }) => regularity.movesVariance),
  );
  const variances = costly.flatMap(([{ scenarios, base }]) => scenarios.filter((s) => s !== base));
  const later = new Set(variances.length > MOST_VARIANCES ? costly : []);
  const first = greeks.filter((terms) => !later.has(terms));

  const split = later.size > 0 ? 0.5 : 1;
  const { summary, statistics } = yield* staged(
    ride(plan, effort, first.map(riderOf)),
    [0, split],
    0,
  );
  if (later.size > 0) {
    const { seed, confidence } = effort;
    const fewer = { seed, confidence, paths: Math.ceil(summary.paths * COSTLY_SHARE) };
    const rest = yield* staged(
      ride(plan, fewer, costly.map(riderOf)),
      [split, 1],
      summary.paths - fewer.paths,
    );
    statistics.push(...rest.statistics);
  }
  const found = new Map([...first, ...later].map((terms, i) => [terms, statistics[i][0]]));
  return [summary, greeks.map((terms) => found.get(terms) as Statistic)];
}

/** About how many paths will run, which the width of a bump depends on. */
export function* forecastPaths(plan: Plan, effort: Effort): Work<number | undefined> {
  if (!hasTolerance(effort)) return effort.paths;
  const { seed, confidence, maxPaths = Number.POSITIVE_INFINITY } = effort;
  const trial = { seed, confidence, paths: FORECAST_PATHS, stream: STREAMS.pilot };
  const { statistics, paths } = yield* relayed(
    estimate(targetOf(plan), plan.methods, trial),
    ({ program, batch }) => ({ program, batch }),
  );
  const needed = paths * Math.max(1, ...statistics.map((each) => shortfall(effort, each, paths)));
  // A tolerance starts with a whole tile for each replicate.
  const least = statistics[0].replicates.length * TILE_SIZE;
  return Math.min(Math.max(needed, least), maxPaths, MAX_PATHS);
}

export function* measureGreeks(plan: Plan, effort: Effort, selection: Selection): Work<Measured> {
  const forecast = { ...plan, paths: yield* forecastPaths(plan, effort) };
  const chosen: Choice[][] = selection.requests.map(() => []);
  for (const leg of selection.requests.length > 0 ? legsOf(forecast) : []) {
    const all = chooseAll(leg, yield* pilotOf(leg), selection);
    for (const [i, terms] of all.entries()) chosen[i].push(...terms);
  }
  const terms = yield* checkBumps(forecast, chosen.flat());
  if (controlsBias(plan)) {
    for (const [i, bias] of (yield* stepBiases(forecast, terms)).entries())
      terms[i].stepBias = bias;
  }

  let next = 0;
  const checked = chosen.map((each) => each.map(() => terms[next++]));
  const [summary, statistics] = yield* estimateAll(plan, effort, checked);
  const findings = selection.requests.map(({ name }, i): [string, Finding] => [
    name,
    findingOf(checked[i], statistics[i], summary.paths),
  ]);
  return {
    summary: { ...summary, warnings: [...summary.warnings, ...roughGreeks(plan.positions)] },
    findings: new Map(findings),
  };
}
