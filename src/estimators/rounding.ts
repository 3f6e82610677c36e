// The rounding of floats, measured and corrected as one more level of a multilevel sum:
//   E[P in doubles] = E[P in floats] + E[P in doubles - P in floats].
// A probe runs a few paths in both precisions on the same draws, and gives the last term. Its own
// error must be lost in the standard error: the probe grows until it is, or else the job is given up
// to doubles. Sheridan-Methven and Giles, "Rounding error using low precision approximate random
// variables" (2024).
//
// Where a payoff has an edge, as a digital has, rounding tips a rare path over it, which a probe may
// never see. So the probe runs again with far coarser rounding, which tips as many times more.

import { type Batch, COARSENING, TILE_SIZE } from '../engines/engine.js';
import { groupOffsets } from '../engines/moments.js';
import { TooCoarse } from '../engines/precision.js';
import type { Work } from '../engines/work.js';
import type { Program } from '../program/compile.js';
import { acrossReplicates, type Statistic } from './statistic.js';

/** The probe's replicates. A tile of each is under 1% of the default paths. */
const PROBES = 4;
/** An error of this share of a standard error adds less than 1% to it. */
const NEGLIGIBLE = 1 / 8;
/** A bias of this share of a standard error takes the cover of an interval from 95% to 94.3%. */
const MOST_UNSEEN = 1 / 4;
/** A path of a probe costs about three in floats, so a larger share of the samples would gain nothing. */
const MOST_SHARE = 1 / 4;
/** A probe of this many paths is always allowed, whatever `MOST_SHARE` says. */
const ALWAYS_AFFORDED = 2 ** 12;

/** One of the numbers that a sample estimates. */
export interface Reading {
  value: number;
  stdError: number;
  /** About how far one sample moves if it is tipped over an edge. 0 if there is none. */
  jump: number;
}

export type Reader = (moments: Float64Array) => Reading[];

/** The records, with `shift` added to each. */
export function shifted(moments: Float64Array, shift: Float64Array): Float64Array {
  return moments.map((entry, i) => entry + shift[i % shift.length]);
}

/** A few of a sample's paths. Each run of them gives what doubles add to its means. */
class Probe {
  readonly #program: Program;
  readonly #batch: Batch;
  #exact: Float64Array | undefined;
  readonly #shifts: Partial<Record<string, Float64Array[]>> = {};

  constructor(program: Program, sampled: Batch, count: number) {
    this.#program = program;
    this.#batch = { ...sampled, replicates: PROBES, count };
  }

  get count(): number {
    return this.#batch.count;
  }

  /** A record for each replicate, with zeros for all but the means. */
  *shifts(precision: 'single' | 'coarse'): Work<Float64Array[]> {
    this.#exact ??= yield* this.#run('shadow');
    this.#shifts[precision] ??= this.#differences(this.#exact, yield* this.#run(precision));
    return this.#shifts[precision];
  }

  *#run(precision: Batch['precision']): Work<Float64Array> {
    return (yield { program: this.#program, batch: { ...this.#batch, precision } }).moments;
  }

  #differences(exact: Float64Array, rough: Float64Array): Float64Array[] {
    const { groups } = this.#program;
    const offsets = groupOffsets(groups);
    const length = offsets[groups.length];
    return Array.from({ length: PROBES }, (_, replicate) => {
      const shift = new Float64Array(length);
      for (const [group, size] of groups.entries()) {
        for (let i = offsets[group]; i < offsets[group] + Math.abs(size); i++) {
          shift[i] = exact[replicate * length + i] - rough[replicate * length + i];
        }
      }
      return shift;
    });
  }
}

export class Rounding {
  readonly #program: Program;
  readonly #read: Reader;
  #probe: Probe | undefined;

  constructor(program: Program, read: Reader) {
    this.#program = program;
    this.#read = read;
  }

  /** The record to add to these moments, which are those of `sampled` in floats. */
  *correction(sampled: Batch, moments: Float64Array): Work<Float64Array> {
    if (!moments.every(Number.isFinite)) throw new TooCoarse('a path left the range of floats');
    const most = Math.max(ALWAYS_AFFORDED, MOST_SHARE * sampled.count * sampled.replicates);
    this.#probe ??= new Probe(this.#program, sampled, Math.min(TILE_SIZE, sampled.count));
    while (!(yield* this.#settles(this.#probe, moments))) {
      const count: number = 4 * this.#probe.count;
      if (PROBES * count > most)
        throw new TooCoarse('the rounding of floats could show in its error');
      this.#probe = new Probe(this.#program, sampled, count);
    }
    const shifts = yield* this.#probe.shifts('single');
    return shifts[0].map((_, i) => shifts.reduce((sum, shift) => sum + shift[i], 0) / PROBES);
  }

  /** Whether the probe leaves no doubt about any reading that its standard error would not hide. */
  *#settles(probe: Probe, moments: Float64Array): Work<boolean> {
    const readings = this.#read(moments);
    const movesBy = (shifts: readonly Float64Array[]): Omit<Statistic, 'fewHits'>[] => {
      const moved = shifts.map((shift) => this.#read(shifted(moments, shift)));
      return readings.map(({ value }, i) =>
        acrossReplicates(moved.map((each) => each[i].value - value)),
      );
    };
    const fine = movesBy(yield* probe.shifts('single'));
    if (!readings.every(({ stdError }, i) => fine[i].stdError <= NEGLIGIBLE * stdError))
      return false;

    const unseen = readings.map(({ jump }) => jump / (PROBES * probe.count));
    const bears = (i: number, bias: number): boolean =>
      readings[i].stdError === 0 || bias <= MOST_UNSEEN * readings[i].stdError;
    if (unseen.every((bias, i) => bears(i, bias))) return true;
    const coarse = movesBy(yield* probe.shifts('coarse'));
    return unseen.every((bias, i) => {
      const { value, stdError } = coarse[i];
      return bears(i, bias) || bears(i, (Math.abs(value) + stdError + bias) / COARSENING);
    });
  }
}
