// The samples taken so far of a Target. More can always be added, and no path is run twice.

import { PathwiseError } from '../base/errors.js';
import type { Batch } from '../engines/engine.js';
import { type Moments, mergeMoments, readMoments, recordLength } from '../engines/moments.js';
import type { Progress } from '../engines/run.js';
import type { Work } from '../engines/work.js';
import type { Program } from '../program/compile.js';
import { type Effort, firstShape, layoutOf, type Shape } from './effort.js';
import { hasFewDimensions, type Sampler } from './reduction/sampler.js';
import { type Reading, Rounding, shifted } from './rounding.js';
import { type SampleProgram, sampleProgram } from './sample-program.js';
import { acrossReplicates, type Statistic, statisticOf } from './statistic.js';
import type { Quantity, Target } from './target.js';

/** The size of a jump that would give this spread, if half of the paths took it. */
function jumpOf(replicates: readonly Moments[]): number {
  return 2 * Math.sqrt(Math.max(...replicates.map((moments) => moments.variance())));
}

export class Sample {
  readonly target: Target;
  readonly program: Program;
  readonly shape: Shape;
  /** The target's, then their total if it asks for that. */
  readonly quantities: Quantity[];
  /** One for each quantity. */
  statistics: Statistic[] = [];
  paths = 0;
  moments: Float64Array = new Float64Array(0);

  readonly #sampler: Sampler;
  readonly #effort: Effort;
  readonly #controlled: boolean;
  readonly #risksIn: SampleProgram['risksIn'];
  /** The moments as they were run, and what corrects them if that was in floats. */
  #raw: Float64Array | undefined;
  #correction: Float64Array | undefined;
  #rounding: Rounding | undefined;

  /** A program of the caller's may have more outputs than those of its quantities. */
  constructor(
    target: Target,
    sampler: Sampler,
    effort: Effort,
    built = sampleProgram(target, sampler),
  ) {
    this.target = target;
    this.#sampler = sampler;
    this.#effort = effort;
    this.program = built.program;
    this.quantities = built.quantities;
    this.#risksIn = built.risksIn;
    this.#controlled = this.quantities.some(({ controls }) => controls.length > 0);
    this.shape = firstShape(effort, sampler.design(this.#controlled), this.program.cost);
  }

  /**
   * Samples until there are `paths`, in longer replicates or in more of them, but not both at once.
   * While `report` runs, the sample shows its paths so far.
   */
  *extend(paths: number, report?: () => Progress): Work<void> {
    const { program, target, shape } = this;
    const { replicates, count } = layoutOf(shape, paths);
    const before = this.#raw;
    const had = before ? layoutOf(shape, this.paths) : { replicates, count: 0 };
    const wider = replicates > had.replicates;
    const batch: Batch = {
      seed: this.#effort.seed,
      stream: shape.stream + (wider ? had.replicates : 0),
      replicates: wider ? replicates - had.replicates : replicates,
      first: wider ? 0 : had.count,
      count: wider ? count : count - had.count,
    };
    const add = (moments: Float64Array): void => {
      if (!before) this.#keep(moments);
      else if (!wider) this.#keep(mergeMoments(program.groups, before, moments));
      // New replicates count once they are as long as the others.
      else if (moments[0] === count) this.#keep(Float64Array.from([...before, ...moments]));
    };
    const progress =
      report &&
      ((moments: Float64Array): Progress => {
        add(moments);
        return report();
      });
    const { moments, inFloats } = yield { program, batch, progress, bearsFloats: true };
    add(moments);
    if (inFloats)
      yield* this.#correct({ ...batch, stream: shape.stream, replicates, first: 0, count });

    // The factor leaves room for the widest interval.
    if (this.statistics.every(({ value, stdError }) => Number.isFinite(value + 1e3 * stdError))) {
      return;
    }
    if (before) this.#keep(before);
    throw target.diagnose
      ? yield* target.diagnose(this.#sampler.draws, batch)
      : new PathwiseError('NUMERICAL', 'A path turned NaN or infinite');
  }

  #keep(raw: Float64Array): void {
    this.#raw = raw;
    this.moments = this.#correction ? shifted(raw, this.#correction) : raw;
    this.statistics = this.#statisticsOf(readMoments(this.program.groups, this.moments));
    const replicates = raw.length / recordLength(this.program.groups);
    this.paths = raw[0] * replicates * (this.shape.stride / this.shape.replicates);
  }

  #statisticsOf(groups: readonly Moments[][]): Statistic[] {
    const { target, shape } = this;
    // In few dimensions an edge cuts one stratum, and the replicates differ only by the few points that
    // fall on its far side. So few may by chance be far too few, and two more are allowed for.
    const counted = !shape.independent && target.continuous === false && hasFewDimensions(target);
    const parts = this.quantities.map((quantity, i) => {
      const statistic = statisticOf(groups[i], quantity, shape.independent);
      if (!counted || quantity.controls.length > 0) return statistic;
      const point = jumpOf(groups[i]) / (groups[i].length * groups[i][0].count);
      return { ...statistic, stdError: Math.hypot(statistic.stdError, 2 * point) };
    });
    const plain = this.target.total ? parts.pop() : undefined;
    const held = parts.filter((_, i) => !this.quantities[i].incidental);
    return plain ? [...parts, this.#total(held, plain)] : parts;
  }

  *#correct(sampled: Batch): Work<void> {
    const raw = this.#raw as Float64Array;
    this.#rounding ??= new Rounding(this.program, (moments) => this.#readings(moments));
    this.#correction = yield* this.#rounding.correction(sampled, raw);
    this.#keep(raw);
  }

  #readings(moments: Float64Array): Reading[] {
    const groups = readMoments(this.program.groups, moments);
    // A model's jumps are edges too, and so is the slope of a payoff at its kink.
    const hasEdges = !this.target.continuous || this.target.rareJumps !== undefined;
    const estimates = this.#statisticsOf(groups).map(({ value, stdError }, i): Reading => {
      const jumps = hasEdges || this.quantities[i].incidental;
      return { value, stdError, jump: jumps ? jumpOf(groups[i]) : 0 };
    });
    const risks = (this.#risksIn?.(moments) ?? []).map(acrossReplicates);
    return estimates.concat(risks.map((risk) => ({ ...risk, jump: 2 * Math.abs(risk.value) })));
  }

  /** Starts from the samples of a run on the same draws, whose first quantities are these. */
  resume(begun: Sample): void {
    const [theirs, own] = [recordLength(begun.program.groups), recordLength(this.program.groups)];
    const moments = begun.#raw as Float64Array;
    this.#keep(moments.filter((_, i) => i % theirs < own));
  }

  /** The total is the sum of its parts, each with its own controls. */
  #total(parts: readonly Statistic[], plain: Statistic): Statistic {
    const value = parts.reduce((total, part) => total + part.value, 0);
    if (!this.#controlled) return { ...plain, value };
    const sums = plain.replicates.map((_, r) =>
      parts.reduce((total, { replicates }) => total + replicates[r], 0),
    );
    return { ...plain, ...acrossReplicates(sums), value };
  }
}
