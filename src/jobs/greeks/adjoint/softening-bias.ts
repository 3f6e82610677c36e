// The bias of softening is measured, on the first samples of the run. Steps of half-width h leave a
// bias b = c hᵖ, so steps w times as wide move a risk by (wᵖ - 1) b. The order p is 4 at best, 2 for a
// count of days, and 1 where two thresholds coincide. The price shows it, since its own bias is known
// on every path. Steps whose bias stands out of the noise are narrowed and measured again.

import { PathwiseError } from '../../../base/errors.js';
import { meanOf } from '../../../base/math/mean.js';
import { TILE_SIZE } from '../../../engines/engine.js';
import { type Moments, readMoments } from '../../../engines/moments.js';
import type { Work } from '../../../engines/work.js';
import type { Sample } from '../../../estimators/sample.js';
import { acrossReplicates } from '../../../estimators/statistic.js';
import { type Bias, clearOfNoise } from '../bump-bias.js';
import type { AdjointProgram } from './program.js';

/** The share of the paths on which the bias is measured. */
const TRIAL_SHARE = 1 / 8;
/** The w above. At 2 the wider steps were past where their bias grows, and hid most of a note's. */
const WIDENING = 1.5;
/** Of order 1, and a little short of order 4: a note's risks moved by 3.2 to 3.8 times their bias. */
const MOVE_PER_BIAS = { least: WIDENING - 1, most: 3 };
/** A limit on the work. */
const MOST_NARROWINGS = 6;
/** In squared standard errors. No one risk among many counts for more, since it may be a rare one. */
const MOST_EXCESS = 4;
/** Softening that moves the price by this share of its deviation is too wide, whatever the risks show. */
const MOST_SHIFT = 0.02;

export interface Trial {
  /** Its first paths have run. */
  sample: Sample;
  /** Each replicate's estimate of the bias, as [request][replicate]. */
  biases: number[][];
}

/** What goes into the error bar. The square of an estimate exceeds that of its truth by its variance. */
export function countedBias(biases: readonly number[] = []): number {
  return biases.length > 0 ? clearOfNoise(acrossReplicates(biases), 1) : 0;
}

/** The last two groups are the objective as it is, and what softening adds to it. */
function lastGroups({ program, moments }: Sample): Moments[][] {
  return readMoments(program.groups, moments).slice(-2);
}

function shiftOf(sample: Sample): Bias {
  return acrossReplicates(lastGroups(sample)[1].map((replicate) => replicate.mean()));
}

function isFaithful(sample: Sample): boolean {
  const shift = shiftOf(sample);
  const variance = meanOf(lastGroups(sample)[0].map((replicate) => replicate.variance()));
  return Math.abs(shift.value) <= MOST_SHIFT * Math.sqrt(variance) + 4 * shift.stdError;
}

/** wᵖ - 1. A shift that is lost in its noise shows no order. */
function movePerBias(narrow: Bias, wide: Bias): number {
  const move = (Math.abs(wide.value) + wide.stdError) / clearOfNoise(narrow, 2) - 1;
  return move < MOVE_PER_BIAS.most ? Math.max(move, MOVE_PER_BIAS.least) : MOVE_PER_BIAS.most;
}

/** Whether the biases, on average, exceed the noise that the whole run will leave. */
function standOut({ sample, biases }: Trial, risks: readonly number[][]): boolean {
  const share = sample.paths / sample.shape.first;
  const excesses = risks
    .map((risk, i) => (countedBias(biases[i]) / acrossReplicates(risk).stdError) ** 2 / share)
    .filter(Number.isFinite);
  return excesses.reduce((sum, each) => sum + Math.min(each, MOST_EXCESS), 0) > excesses.length;
}

/** `sampleWith` starts a sample whose steps are so many times as wide as they were tuned to be. */
export function* softeningTrial(
  { risksIn }: AdjointProgram,
  sampleWith: (widening: number) => Sample,
): Work<Trial> {
  const started = function* (widening: number): Work<Sample> {
    const sample = sampleWith(widening);
    const { stride, first } = sample.shape;
    const tile = stride * TILE_SIZE;
    yield* sample.extend(Math.min(first, tile * Math.ceil((first * TRIAL_SHARE) / tile)));
    return sample;
  };
  let wide = yield* started(WIDENING);
  let divisor = MOVE_PER_BIAS.most;
  let biases: number[][] = [];
  for (let narrowings = 0; ; narrowings++) {
    const sample = yield* started(WIDENING ** -narrowings);
    const { moments } = sample;
    // A low order that has shown once is still there when its shift has sunk into the noise.
    divisor = Math.min(divisor, movePerBias(shiftOf(sample), shiftOf(wide)));
    // Narrow steps are noisy, so the wider ones may have shown the bias better.
    biases = risksIn(wide.moments.map((mean, i) => (mean - moments[i]) / divisor)).map((now, i) => {
      const expected = biases[i]?.map((bias) => bias / (1 + divisor));
      return countedBias(expected) > countedBias(now) ? expected : now;
    });
    const trial = { sample, biases };
    const last = narrowings === MOST_NARROWINGS;
    if (isFaithful(sample) && (last || !standOut(trial, risksIn(moments)))) return trial;
    // A level that paths lie exactly on is counted as half passed, however narrow the step.
    if (last)
      throw new PathwiseError(
        'UNSUPPORTED',
        'softening moves its price, as when many paths lie exactly on a level that it tests',
      );
    wide = sample;
  }
}
