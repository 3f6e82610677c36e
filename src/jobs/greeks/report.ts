// From statistics to the Greeks that users see: error bars that take in what bias was measured, and
// warnings for what could not be.
import type { Warning } from '../../base/errors.js';
import type { Statistic } from '../../estimators/statistic.js';
import { type Bias, type Checked, clearOfNoise } from './bump-bias.js';
import type { MethodUsed } from './choose.js';
import { perScale, RESOLUTION, resolutionOf } from './terms.js';

export interface Greek {
  /** Per unit of the field, not per 1% or per day. */
  value: number;
  /** It takes in the measured bias of a bump, and under a tolerance that of the steps. 0 is exact. */
  stdError: number;
  method: MethodUsed;
}

/** Where the terms of a Greek differ, the first of these that any of them takes is reported. */
const ROUGHEST_FIRST: readonly MethodUsed[] = ['bump', 'likelihood-ratio', 'smoothing', 'pathwise'];
/** Grids couple loosely, so their difference counts only this many standard errors from zero. */
const CLEAR_STEP_BIAS = 2.5;
/** A bump that is still off by this share of the Greek may not be shrinking as its order says. */
const LARGE_BIAS = 0.02;

/** The terms' noises are taken to be independent. */
function total(biases: readonly (Bias | 'unknown' | undefined)[]): Bias {
  let [value, variance] = [0, 0];
  for (const bias of biases) {
    if (typeof bias !== 'object') continue;
    value += bias.value;
    variance += bias.stdError ** 2;
  }
  return { value, stdError: Math.sqrt(variance) };
}

/** What no path felt may still happen three times in as many paths, and move a unit of the payoff. */
function unseenIn(term: Checked, paths: number): number {
  const { quantity } = term.base.plan.positions[0].payoff;
  return perScale(term, (3 * Math.max(Math.abs(term.pilot.price), Math.abs(quantity))) / paths);
}

function sumOver(terms: readonly Checked[], part: (term: Checked) => number): number {
  return terms.reduce((sum, term) => sum + part(term), 0);
}

function greekOf(terms: readonly Checked[], statistic: Statistic, paths: number): Greek {
  const { value, stdError, fewHits } = statistic;
  const noise =
    stdError === 0 && fewHits ? sumOver(terms, (term) => unseenIn(term, paths)) : stdError;
  const ofBumps = total(terms.map(({ bumpBias }) => bumpBias)).value;
  const ofSteps = clearOfNoise(total(terms.map(({ stepBias }) => stepBias)), CLEAR_STEP_BIAS);
  const error = Math.hypot(noise, ofBumps, ofSteps);
  const least = RESOLUTION * Math.abs(value) + sumOver(terms, resolutionOf);
  return {
    value: value + 0,
    stdError: value === 0 && error === 0 ? 0 : Math.max(error, least),
    method: ROUGHEST_FIRST.find((used) => terms.some(({ method }) => method === used)) ?? 'bump',
  };
}

interface Doubt {
  code: string;
  applies(terms: readonly Checked[], statistic: Statistic): boolean;
  message(names: string): string;
}

const DOUBTS: readonly Doubt[] = [
  {
    code: 'few-hits',
    applies: (_, { fewHits }) => fewHits,
    message: (names) =>
      `Too few paths felt the move for the error bars of ${names} to mean much. Use more paths.`,
  },
  {
    code: 'greek-bias',
    applies: (terms, { value }) =>
      terms.some(({ unsettled }) => unsettled) &&
      Math.abs(total(terms.map(({ bumpBias }) => bumpBias)).value) > LARGE_BIAS * Math.abs(value),
    message: (names) =>
      `No bump was narrow enough for ${names}, which may be off by more than the error bar shows. The price may have a kink here.`,
  },
  {
    code: 'greek-bias',
    applies: (terms) => terms.some(({ regularity }) => regularity.switches),
    message: (names) =>
      `The time of a switch is known only to within a step, which the error bar of ${names} leaves out. Use more steps to see how much it matters.`,
  },
  {
    code: 'greek-bias',
    applies: (terms) => terms.some(({ stepBias }) => stepBias === 'unknown'),
    message: (names) =>
      `The error of the time step in ${names} could not be measured within the limit on steps, so the error bar leaves it out.`,
  },
];

/** `greeks` holds the terms of each, and `statistics` what `paths` paths gave for it. */
export function reportOn(
  greeks: readonly (readonly Checked[])[],
  statistics: readonly Statistic[],
  paths: number,
): { greeks: Record<string, Greek>; warnings: Warning[] } {
  const names = greeks.map(([{ request }]) => request.name);
  const warnings = DOUBTS.flatMap(({ code, applies, message }) => {
    const named = names.filter((_, i) => applies(greeks[i], statistics[i]));
    const listed = named.length > 5 ? `${named.length} Greeks` : named.join(', ');
    return named.length > 0 ? [{ code, message: message(listed) }] : [];
  });
  const entries = greeks.map((terms, i) => [names[i], greekOf(terms, statistics[i], paths)]);
  return { greeks: Object.fromEntries(entries), warnings };
}
