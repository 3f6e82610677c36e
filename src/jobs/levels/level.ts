// One term of the telescoping sum E[P_L] = E[P₀] + Σ E[Pₗ - Pₗ₋₁], and the samples taken of it.
import type { Batch } from '../../engines/engine.js';
import { type Moments, mergeMoments, readMoments } from '../../engines/moments.js';
import type { Progress } from '../../engines/run.js';
import type { Work } from '../../engines/work.js';
import { coarseOf, swapped } from '../../estimators/levels/coupling.js';
import { effectiveHits, FEW_HITS } from '../../estimators/statistic.js';
import { type Noise, pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import { ownNormal } from '../../payoffs/last-step.js';
import { abs, multiply, subtract, sum } from '../../program/arithmetic.js';
import { compile, type Program } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import { diagnose } from '../pricing/diagnosis.js';
import type { Plan } from '../pricing/plan.js';

/** Lévy areas spoil the coupling of several factors. They cancel between antithetic twins. */
function twinsOf({ process }: Plan, noise: Noise): Noise[] {
  return process.factors > 1 ? [noise, swapped(noise)] : [noise];
}

function isSmoothed({ process, methods, positions: [{ payoff }] }: Plan): boolean {
  return (
    payoff.kind === 'digital' && payoff.maturity > 0 && !methods.conditional && !process.isExact([])
  );
}

/** What the plan's one position pays on the grid, and on the grid that was halved to give it. */
function paidOn(
  plan: Plan,
  times: readonly number[],
  noise: Noise,
): { fine: Value; coarse(): Value } {
  const { process, methods } = plan;
  const [{ payoff, contract }] = plan.positions;
  const trace = (methods.conditional && contract.conditional) || contract.trace;
  const paid = (path: Path, firstHalf?: Value): Value =>
    multiply(
      contract.smoothLastStep && isSmoothed(plan)
        ? contract.smoothLastStep(path, firstHalf)
        : trace(path),
      payoff.quantity,
    );
  const path = process.trace(times, noise);
  const coarse = (): Value =>
    paid(
      coarseOf(process, path, 'jumps' in plan.model).path(contract.watch),
      ownNormal(process, noise, times.length - 3),
    );
  return { fine: paid(path), coarse };
}

/** Whether two paths that hardly differ may still pay very differently. */
export function canJump(plan: Plan): boolean {
  const smooth = plan.methods.conditional || isSmoothed(plan);
  return plan.positions[0].contract.discontinuous === true && !smooth;
}

export class LevelSampler {
  readonly times: readonly number[];
  /** The time steps in one sample. */
  readonly cost: number;
  readonly program: Program;
  readonly #plan: Plan;
  readonly #stream: number;
  #constant = false;
  #moments: Float64Array | undefined;

  /** The `coarsest` level has no grid below it. */
  constructor(plan: Plan, times: readonly number[], coarsest: boolean) {
    this.times = times;
    this.#plan = plan;
    this.#stream = STREAMS.levels + this.steps;
    const noise = pseudoRandom(plan.process.factors);
    const twins = coarsest ? [noise] : twinsOf(plan, noise);
    this.cost = this.steps * (coarsest ? 1 : 1.5) * twins.length;
    this.program = compile(() => {
      const paid = twins.map((twin) => paidOn(plan, times, twin));
      const terms = paid.map(({ fine, coarse }) => (coarsest ? fine : subtract(fine, coarse())));
      const [{ fine }] = paid;
      this.#constant = typeof fine === 'number';
      return { groups: [[multiply(sum(terms), 1 / twins.length)], [fine], [abs(fine)]] };
    });
  }

  get steps(): number {
    return this.times.length - 1;
  }

  get paths(): number {
    return this.#moments?.[0] ?? 0;
  }

  /** Of the level's own term. */
  get term(): Moments {
    return this.#group(0);
  }

  /** Of the payoff on the fine path alone. */
  get payoff(): Moments {
    return this.#group(1);
  }

  get fewHits(): boolean {
    return !this.#constant && effectiveHits([this.#group(2)], 0) < FEW_HITS;
  }

  /** Samples until there are `paths`. `report` sees the level with its samples so far. */
  *extend(paths: number, report?: () => Progress): Work<void> {
    const { program } = this;
    const before = this.#moments;
    const keep = (moments: Float64Array): void => {
      this.#moments = before ? mergeMoments(program.groups, before, moments) : moments;
    };
    const first = this.paths;
    const { seed } = this.#plan;
    const batch: Batch = { seed, stream: this.#stream, replicates: 1, first, count: paths - first };
    const progress =
      report &&
      ((moments: Float64Array): Progress => {
        keep(moments);
        return report();
      });
    keep((yield { program, batch, progress }).moments);

    if (!Number.isFinite(this.term.mean() + this.term.variance())) {
      const noise = pseudoRandom(this.#plan.process.factors);
      const subject = { ...this.#plan, times: this.times };
      throw yield* diagnose(subject, () => [{ noise, weight: 1 }], batch);
    }
  }

  #group(index: number): Moments {
    return readMoments(this.program.groups, this.#moments as Float64Array)[index][0];
  }
}
