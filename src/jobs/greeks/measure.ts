// The price and its sensitivities in one run. Each Greek is one more quantity of the price's own
// target, so it shares the random numbers and the variance reduction.

import type { Warning } from '../../base/errors.js';
import { MAX_PATHS } from '../../base/fields.js';
import { relayed, staged } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { type Effort, hasTolerance, shortfall } from '../../estimators/effort.js';
import { estimate, type Summary } from '../../estimators/estimate.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Quantity, Target } from '../../estimators/target.js';
import { type Noise, STREAMS } from '../../models/noise/noise.js';
import { present } from '../../program/graph.js';
import { type Plan, targetOf } from '../pricing/plan.js';
import { type Choice, chooseAll, type MethodUsed, type Selection } from './choose.js';
import { roughGreeks } from './exercise.js';
import { legsOf, totalOf } from './legs.js';
import { type Pilot, pilotOf } from './pilot.js';

export interface Greek {
  /** Per unit of the field, not per 1% or per day. */
  value: number;
  stdError: number;
  method: MethodUsed;
}

/** A control whose mean moves by less than this share may move by nothing but rounding. */
const LEAST_RESPONSE = 1e-3;
/** What nudges and short steps leave in a Greek, relative to its natural size. */
const RESOLUTION = 1e-6;
/** A rough count will do, since a bump goes as its fifth or seventh root. */
const FORECAST_PATHS = 4096;
/** About 200,000 operations. Antithetic paths, controls and dead code can make a trace five times that. */
const CODE_IN_A_PASS = 1.5e6;

/** Where the legs of a book differ, the first of these that any of them takes is reported. */
const ROUGHEST_FIRST: readonly MethodUsed[] = ['bump', 'likelihood-ratio', 'smoothing', 'pathwise'];

/** One Greek: a choice for each leg. */
type Choices = readonly Choice[];

function partOf({ trace, base, scale, request }: Choice, noise: Noise): Quantity {
  const { value, controls } = trace(noise);
  const responsive = controls.filter(({ mean }, i) => {
    const level = base.quantity(noise).controls[i]?.mean ?? Number.POSITIVE_INFINITY;
    return (
      Math.abs(present(mean)) * scale ** request.order >= LEAST_RESPONSE * Math.abs(present(level))
    );
  });
  return { value, controls: responsive, signed: true, incidental: true };
}

function quantityOf(choices: Choices, noise: Noise): Quantity {
  return totalOf(
    choices.map((choice) => partOf(choice, noise)),
    choices.map(({ base }) => base.plan.positions[0].payoff.quantity),
  );
}

/** A scenario may need more noise than the job: at zero maturity, or at a singular correlation. */
function roomyTarget(plan: Plan, choices: readonly Choice[]): Target {
  const plans = choices.flatMap(({ scenarios }) => scenarios.map((scenario) => scenario.plan));
  return {
    ...targetOf(plan),
    times: plans.find(({ times }) => times.length > plan.times.length)?.times ?? plan.times,
    factors: plans.reduce(
      (most, { process }) => Math.max(most, process.factors),
      plan.process.factors,
    ),
  };
}

/** Greeks too many for one program are run in several passes. Every pass draws the same random numbers. */
function passesOf(greeks: readonly Choices[], pilots: readonly Pilot[]): Choices[][] {
  const passes: Choices[][] = [[]];
  let used = 0;
  for (const choices of greeks) {
    const length = choices.reduce(
      (total, { scenarios }, leg) => total + (scenarios.length + 1) * pilots[leg].codeLength,
      0,
    );
    if (used > 0 && used + length > CODE_IN_A_PASS) {
      passes.push([]);
      used = 0;
    }
    passes[passes.length - 1].push(choices);
    used += length;
  }
  return passes;
}

/** The summary of the prices alone, and a statistic for each Greek. */
function* estimateAll(
  plan: Plan,
  effort: Effort,
  passes: readonly Choices[][],
): Work<[Summary, Statistic[]]> {
  const target = roomyTarget(plan, passes.flat(2));
  const summaries: Summary[] = [];
  const ofGreeks: Statistic[] = [];
  for (const [i, pass] of passes.entries()) {
    const trace = (noise: Noise): Quantity[] => [
      ...target.trace(noise),
      ...pass.map((choices) => quantityOf(choices, noise)),
    ];
    const work = estimate({ ...target, trace }, plan.methods, effort);
    const summary = yield* staged(work, [i / passes.length, (i + 1) / passes.length], 0);
    const statistics = [...summary.statistics];
    ofGreeks.push(...statistics.splice(plan.positions.length, pass.length));
    summaries.push({ ...summary, statistics });
  }
  return [summaries[0], ofGreeks];
}

function greekOf(choices: Choices, statistic: Statistic, prices: readonly Statistic[]): Greek {
  const [{ request }] = choices;
  const { stdError } = statistic;
  const value = request.keys ? statistic.value : -statistic.value;
  const natural = choices.reduce(
    (size, { scale }, leg) => size + Math.abs(prices[leg].value) / scale ** request.order,
    Math.abs(value),
  );
  return {
    value: value + 0,
    stdError: stdError === 0 ? 0 : Math.max(stdError, RESOLUTION * natural),
    method: ROUGHEST_FIRST.find((used) => choices.some(({ method }) => method === used)) ?? 'bump',
  };
}

function fewHits(names: readonly string[]): Warning {
  const listed = names.length > 5 ? `${names.length} Greeks` : names.join(', ');
  return {
    code: 'few-hits',
    message: `Too few paths felt the move for the error bars of ${listed} to mean much. Use more paths.`,
  };
}

/** About how many paths will run, which the width of a bump depends on. */
function* forecastPaths(plan: Plan, effort: Effort): Work<number | undefined> {
  if (!hasTolerance(effort)) return effort.paths;
  const { seed, confidence, maxPaths = Number.POSITIVE_INFINITY } = effort;
  const trial = { seed, confidence, paths: FORECAST_PATHS, stream: STREAMS.pilot };
  const { statistics, paths } = yield* relayed(
    estimate(targetOf(plan), plan.methods, trial),
    ({ program, batch }) => ({ program, batch }),
  );
  const needed = paths * Math.max(1, ...statistics.map((each) => shortfall(effort, each, paths)));
  return Math.min(needed, maxPaths, MAX_PATHS);
}

export function* measureGreeks(
  plan: Plan,
  effort: Effort,
  selection: Selection,
): Work<{ summary: Summary; greeks: Record<string, Greek> }> {
  const paths = yield* forecastPaths(plan, effort);
  const legs = legsOf({ ...plan, paths });
  const pilots: Pilot[] = [];
  for (const leg of legs) pilots.push(yield* pilotOf(leg));
  const byLeg = legs.map((leg, i) => chooseAll(leg, pilots[i], selection));
  const chosen = selection.requests.map((_, i) => byLeg.map((choices) => choices[i]));
  const [summary, statistics] = yield* estimateAll(plan, effort, passesOf(chosen, pilots));

  const names = selection.requests.map(({ name }) => name);
  const doubtful = names.filter((_, i) => statistics[i].fewHits);
  const warnings = summary.warnings.concat(
    doubtful.length > 0 ? fewHits(doubtful) : [],
    roughGreeks(plan.positions),
  );
  const greeks = chosen.map((choices, i) => [
    names[i],
    greekOf(choices, statistics[i], summary.statistics),
  ]);
  return { summary: { ...summary, warnings }, greeks: Object.fromEntries(greeks) };
}
