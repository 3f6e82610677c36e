// An option on the extreme of the spot, today's and any past extreme included. A call pays
// (maximum - K)⁺, or with a floating strike (S - minimum)⁺.
import * as v from 'valibot';
import { finite, record } from '../base/fields.js';
import { indexOf } from '../base/grid.js';
import { extreme } from '../models/paths/bridge.js';
import type { Path } from '../models/paths/path.js';
import { exp, max, min } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type Context, type Contract, PLAIN_TERMS } from './contract.js';
import {
  checkLevel,
  datesOf,
  fixedOrFloating,
  optionType,
  paidOn,
  payoffFields,
  scheduleSchema,
  spotAt,
  stretch,
} from './terms.js';

export const lookbackSchema = record({
  kind: v.literal('lookback'),
  type: optionType,
  strike: fixedOrFloating,
  monitoring: scheduleSchema,
  pastExtreme: v.optional(finite),
  ...payoffFields,
});

export type Lookback = v.InferOutput<typeof lookbackSchema>;

export function lookback(payoff: Lookback, context: Context): Contract<Lookback> {
  const { type, strike, monitoring, pastExtreme, maturity } = payoff;
  checkLevel(context, 'strike', strike, 'at least 0');
  checkLevel(context, 'pastExtreme', pastExtreme, 'above 0');
  const dates = datesOf(monitoring, maturity, `${context.field}.monitoring`);
  const direction = (type === 'call') === (strike !== 'floating') ? 1 : -1;
  const further = (a: Value, b: Value): Value => (direction === 1 ? max(a, b) : min(a, b));

  const future = (path: Path): Value[] => {
    if (monitoring !== 'continuous') return dates.map((date) => spotAt(path, date));
    const last = indexOf(path.times, maturity);
    if (last === 0) return [];
    const reach = Array.from({ length: last }, (_, step) => extreme(path, step, direction)).reduce(
      further,
    );
    return [path.bridge(0).coordinates === 'log' ? exp(reach) : reach, path.spot(last)];
  };

  // Today's spot counts only once it is past both the extreme so far and the strike.
  const levels = [pastExtreme, strike].filter((level) => typeof level === 'number');
  const threshold = direction === 1 ? Math.max(...levels) : Math.min(...levels);
  return {
    dates,
    ...PLAIN_TERMS,
    stretched: (factor) => ({ monitoring: stretch(monitoring, factor) }),
    readsToday: true,
    kink: levels.length > 0 ? { level: threshold, side: direction === 1 ? -1 : 1 } : undefined,
    discontinuous: false,
    ways: 'one',
    proxy: { type, strike },
    watch: monitoring === 'continuous' ? 'extreme' : undefined,
    unboundedAt: type === 'call' || strike === 'floating' ? maturity : undefined,
    trace(path) {
      const known = pastExtreme === undefined ? path.spot(0) : further(path.spot(0), pastExtreme);
      return paidOn(future(path).reduce(further, known), path, payoff);
    },
  };
}
