// From statistics to the Greeks that users see: error bars that take in what bias was measured, and
// doubts for what could not be.
import type { Statistic } from '../../estimators/statistic.js';
import type { Bias, Checked } from './bump-bias.js';
import type { MethodUsed } from './choose.js';
import type { Doubt } from './doubts.js';
import { countedStepBias } from './step-bias.js';
import { perScale, RESOLUTION, resolutionOf } from './terms.js';

export interface Greek {
  /** Per unit of the field, not per 1% or per day. */
  value: number;
  /** It takes in the measured bias of a bump, and under a tolerance that of the steps. 0 is exact. */
  stdError: number;
  method: MethodUsed;
}

/** A Greek with what lies behind its standard error, which those by quotes are made from. */
export interface Finding extends Greek {
  doubts: readonly Doubt[];
  replicates?: readonly number[];
  /** Each replicate's estimate of the bias of softening. */
  biases?: readonly number[];
  /** The part of the error that neither of those shows. */
  otherBias?: number;
}

/** Where the terms of a Greek differ, the first of these that any of them takes is reported. */
const ROUGHEST_FIRST: readonly MethodUsed[] = ['bump', 'likelihood-ratio', 'smoothing', 'pathwise'];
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
  const ofSteps = countedStepBias(total(terms.map(({ stepBias }) => stepBias)));
  const error = Math.hypot(noise, ofBumps, ofSteps);
  const least = RESOLUTION * Math.abs(value) + sumOver(terms, resolutionOf);
  return {
    value: value + 0,
    stdError: value === 0 && error === 0 ? 0 : Math.max(error, least),
    method: ROUGHEST_FIRST.find((used) => terms.some(({ method }) => method === used)) ?? 'bump',
  };
}

function doubtsOf(terms: readonly Checked[], { value, fewHits }: Statistic): Doubt[] {
  const ofBumps = total(terms.map(({ bumpBias }) => bumpBias)).value;
  const tooWide = Math.abs(ofBumps) > LARGE_BIAS * Math.abs(value);
  const doubts: (Doubt | false)[] = [
    fewHits && 'fewHits',
    tooWide && terms.some(({ unsettled }) => unsettled) && 'wideBump',
    terms.some(({ regularity }) => regularity.switches) && 'switchTime',
    terms.some(({ stepBias }) => stepBias === 'unknown') && 'unknownStepBias',
  ];
  return doubts.filter((doubt) => doubt !== false);
}

/** From the terms of a Greek, and what `paths` paths gave for it. */
export function findingOf(terms: readonly Checked[], statistic: Statistic, paths: number): Finding {
  const greek = greekOf(terms, statistic, paths);
  const { replicates, stdError } = statistic;
  const otherBias = Math.sqrt(Math.max(greek.stdError ** 2 - stdError ** 2, 0));
  return { ...greek, doubts: doubtsOf(terms, statistic), replicates, otherBias };
}
