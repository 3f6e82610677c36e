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
import { type Plan, targetOf } from '../pricing/plan.js';
import { type Choice, chooseAll, type MethodUsed, type Selection } from './choose.js';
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

function quantityOf({ trace, base, scale, request }: Choice, noise: Noise): Quantity {
  const { value, controls } = trace(noise);
  const responsive = controls.filter(({ mean }, i) => {
    const level = base.quantity(noise).controls[i]?.mean ?? Number.POSITIVE_INFINITY;
    return Math.abs(mean) * scale ** request.order >= LEAST_RESPONSE * Math.abs(level);
  });
  return { value, controls: responsive, signed: true, incidental: true };
}

/** A scenario may need more noise than the job: at zero maturity, or at a singular correlation. */
function roomyTarget(plan: Plan, choices: readonly Choice[]): Target {
  const plans = choices.flatMap(({ scenarios }) => scenarios.map((scenario) => scenario.plan));
  return {
    ...targetOf(plan),
    times: plans.find(({ times }) => times.length > plan.times.length)?.times ?? plan.times,
    factors: Math.max(plan.process.factors, ...plans.map(({ process }) => process.factors)),
  };
}

/** Greeks too many for one program are run in several passes. Every pass draws the same random numbers. */
function passesOf(choices: readonly Choice[], { codeLength }: Pilot): Choice[][] {
  const passes: Choice[][] = [[]];
  let used = 0;
  for (const choice of choices) {
    const length = (choice.scenarios.length + 1) * codeLength;
    if (used > 0 && used + length > CODE_IN_A_PASS) {
      passes.push([]);
      used = 0;
    }
    passes[passes.length - 1].push(choice);
    used += length;
  }
  return passes;
}

/** The price's statistic, then one for each choice. */
function* estimateAll(plan: Plan, effort: Effort, passes: readonly Choice[][]): Work<Summary> {
  const target = roomyTarget(plan, passes.flat());
  const summaries: Summary[] = [];
  for (const [i, pass] of passes.entries()) {
    const trace = (noise: Noise): Quantity[] => [
      ...target.trace(noise),
      ...pass.map((choice) => quantityOf(choice, noise)),
    ];
    const work = estimate({ ...target, trace }, plan.methods, effort);
    summaries.push(yield* staged(work, [i / passes.length, (i + 1) / passes.length], 0));
  }
  const statistics = summaries.flatMap((each, i) => each.statistics.slice(i === 0 ? 0 : 1));
  return { ...summaries[0], statistics };
}

function greekOf({ method, scale, request }: Choice, statistic: Statistic, price: number): Greek {
  const { stdError } = statistic;
  const value = request.keys ? statistic.value : -statistic.value;
  const least = RESOLUTION * (Math.abs(value) + Math.abs(price) / scale ** request.order);
  return { value: value + 0, stdError: stdError === 0 ? 0 : Math.max(stdError, least), method };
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
  const needed = paths * Math.max(1, shortfall(effort, statistics[0], paths));
  return Math.min(needed, maxPaths, MAX_PATHS);
}

export function* measureGreeks(
  plan: Plan,
  effort: Effort,
  selection: Selection,
): Work<{ summary: Summary; greeks: Record<string, Greek> }> {
  const paths = yield* forecastPaths(plan, effort);
  const pilot = yield* pilotOf(plan);
  const choices = chooseAll({ ...plan, paths }, pilot, selection);
  const summary = yield* estimateAll(plan, effort, passesOf(choices, pilot));

  const [price, ...statistics] = summary.statistics;
  const names = choices.map(({ request }) => request.name);
  const doubtful = names.filter((_, i) => statistics[i].fewHits);
  const warnings = summary.warnings.concat(doubtful.length > 0 ? fewHits(doubtful) : []);
  const greeks = choices.map((choice, i) => [
    names[i],
    greekOf(choice, statistics[i], price.value),
  ]);
  return { summary: { ...summary, warnings }, greeks: Object.fromEntries(greeks) };
}
