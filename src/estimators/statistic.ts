// From moments to an estimate and its standard error.
//
// With controls X of known mean m, replicate r gives Ȳᵣ - b·(X̄ᵣ - m), where b is fitted to the other
// replicates. That leaves no bias, and the error includes that of b. For independent samples b is
// fitted to the samples. For Sobol points and strata it is fitted to the replicates' means, since
// the best b is then another (Hickernell, Lemieux and Owen 2005).

import { leastSquares } from '../base/math/least-squares.js';
import type { Moments } from '../engines/moments.js';
import { isConstant, present } from '../program/graph.js';
import type { Control, Quantity } from './target.js';

/** With fewer paying paths, the variance itself is uncertain by more than a fifth, 1/√n. */
const FEW_HITS = 25;
/** From this many independent samples on, Student's 95% interval is within 0.7% of the normal. */
const MANY_SAMPLES = 200;
/** In standard errors. With 5, a far spread under a drift still missed by 14 errors in 200 seeds. */
const ASTRAY = 3;
/** The relative error that rounding can leave in a mean of many steps. */
const ROUNDING = 1e-14;

export interface Statistic {
  value: number;
  stdError: number;
  /** Of freedom, for the interval. */
  degrees: number;
  fewHits: boolean;
  /** The estimate of each replicate. */
  replicates: readonly number[];
}

/** Measured from the first entry, so that equal entries give exactly their value. */
function average(values: readonly number[]): number {
  let sum = 0;
  for (let i = 1; i < values.length; i++) sum += values[i] - values[0];
  return values[0] + sum / values.length;
}

function squaredDeviations(values: readonly number[], centre: number): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum;
}

function meanOf(replicates: readonly Moments[], column: number): number {
  const first = replicates[0].mean(column);
  let sum = 0;
  for (let r = 1; r < replicates.length; r++) sum += replicates[r].mean(column) - first;
  return first + sum / replicates.length;
}

/** The mean of one column and its variance from sample to sample, over all the replicates. */
function pooled(replicates: readonly Moments[], column: number): [number, number] {
  const mean = meanOf(replicates, column);
  const { count } = replicates[0];
  let squares = 0;
  for (const moments of replicates) squares += (moments.mean(column) - mean) ** 2;
  squares *= count;
  for (const moments of replicates) squares += moments.comoment(column);
  return [mean, squares / (count * replicates.length)];
}

/** (Σ|x|)²/Σx², which is the number of paying paths if all pay alike. */
function effectiveHits(replicates: readonly Moments[], column: number): number {
  const [mean, variance] = pooled(replicates, column);
  const count = replicates[0].count * replicates.length;
  return mean === 0 ? 0 : count / (1 + variance / mean / mean);
}

/** For each replicate, the coefficients that the others give. */
function coefficients(
  replicates: readonly Moments[],
  controls: readonly Control[],
  independent: boolean,
): number[][] {
  const size = controls.length + 1;
  const { count } = replicates[0];
  const centres: number[] = [];
  for (let i = 0; i < size; i++) centres.push(meanOf(replicates, i));
  /** Writes `sums` plus `sign` times one replicate's products. */
  const addShare = (
    into: number[],
    sums: number[],
    sign: number,
    moments: Moments,
    weight: number,
  ): number[] => {
    for (let i = 0, at = 0; i < size; i++) {
      for (let j = 0; j < size; j++, at++) {
        const between = (moments.mean(i) - centres[i]) * (moments.mean(j) - centres[j]);
        into[at] =
          sums[at] + sign * (weight * between + (independent ? moments.comoment(i, j) : 0));
      }
    }
    return into;
  };
  const all = new Array<number>(size * size).fill(0);
  for (const moments of replicates) addShare(all, all, 1, moments, count);
  const negligible = controls.map(
    ({ mean, scale = present(mean) }, i) =>
      1e-11 * all[(i + 1) * (size + 1)] + count * replicates.length * (100 * ROUNDING * scale) ** 2,
  );
  // The larger weight also moves the centre to that of the others.
  const weight = (count * replicates.length) / Math.max(1, replicates.length - 1);
  const others = all.slice();
  return replicates.map((moments) =>
    leastSquares(addShare(others, all, -1, moments, weight), negligible),
  );
}

/** Σ (y - b·x)² about the replicate's own mean. */
function residualSquares(moments: Moments, slopes: readonly number[]): number {
  let squares = moments.comoment(0);
  for (let i = 0; i < slopes.length; i++) {
    squares -= 2 * slopes[i] * moments.comoment(0, i + 1);
    for (let j = 0; j < slopes.length; j++) {
      squares += slopes[i] * slopes[j] * moments.comoment(i + 1, j + 1);
    }
  }
  return Math.max(0, squares);
}

/**
 * A control whose mean lies in paths that are never drawn, as under a strong drift, is far from it in
 * all the replicates alike. Their spread then hides the error of b times that distance, which this
 * gives by the jackknife.
 */
function strayError(
  replicates: readonly Moments[],
  controls: readonly Control[],
  slopes: readonly number[][],
): number {
  const offsets = controls.map(({ mean }, i) => {
    const { value, stdError } = acrossReplicates(replicates.map((each) => each.mean(i + 1)));
    const offset = value - present(mean);
    return Math.abs(offset) > ASTRAY * stdError ? offset : 0;
  });
  if (offsets.every((offset) => offset === 0)) return 0;
  const shifts = slopes.map((row) => row.reduce((sum, slope, i) => sum + slope * offsets[i], 0));
  return (shifts.length - 1) * acrossReplicates(shifts).stdError;
}

/** The mean of independent estimates, with the error that their spread shows. */
export function acrossReplicates(replicates: readonly number[]): Omit<Statistic, 'fewHits'> {
  const value = average(replicates);
  const degrees = Math.max(1, replicates.length - 1);
  const stdError = Math.sqrt(squaredDeviations(replicates, value) / degrees / replicates.length);
  return { value, stdError, degrees, replicates };
}

/**
 * The moments' columns are the quantity's value, its controls and, if it is signed, its
 * departure. `independent` says that the samples within a replicate are, as well as the replicates.
 */
export function statisticOf(
  replicates: readonly Moments[],
  quantity: Quantity,
  independent: boolean,
): Statistic {
  const { count, size } = replicates[0];
  const samples = count * replicates.length;
  const { controls, signed } = quantity;
  const constant = isConstant(quantity.value);
  const controlled = controls.length > 0 && !constant;
  const slopes = controlled ? coefficients(replicates, controls, independent) : undefined;
  const estimates = replicates.map((moments, r) => {
    let estimate = moments.mean(0);
    for (let i = 0; slopes && i < controls.length; i++) {
      estimate -= slopes[r][i] * (moments.mean(i + 1) - present(controls[i].mean));
    }
    return estimate;
  });

  let { value, stdError, degrees } = acrossReplicates(estimates);
  const [, variance] = pooled(replicates, 0);
  if (independent) {
    let squares = count * squaredDeviations(estimates, value);
    for (const [r, moments] of replicates.entries()) {
      squares += residualSquares(moments, slopes?.[r] ?? []);
    }
    degrees = Math.max(1, samples - 1);
    stdError = Math.sqrt(squares / degrees / samples);
    if (samples >= MANY_SAMPLES) degrees = Number.POSITIVE_INFINITY;
  } else if (stdError <= 1e-9 * Math.sqrt(variance / samples)) {
    // The replicates agree, but what none of them saw may still happen three times in as many paths.
    stdError = (3 * Math.sqrt(variance)) / samples;
  }
  if (slopes) stdError = Math.hypot(stdError, strayError(replicates, controls, slopes));
  if (variance > 0) stdError = Math.max(stdError, ROUNDING * Math.abs(value));

  const hits = variance === 0 ? 0 : effectiveHits(replicates, signed ? size - 1 : 0);
  return { value, stdError, degrees, fewHits: !constant && hits < FEW_HITS, replicates: estimates };
}
