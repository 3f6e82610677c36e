// One term of the telescoping sum E[P_L] = E[P₀] + Σ E[Pₗ - Pₗ₋₁], and the samples taken of it.
import type { Batch } from '../engines/engine.js';
import { type Moments, mergeMoments, readMoments } from '../engines/moments.js';
import type { Work } from '../engines/work.js';
import { effectiveHits } from '../estimators/statistic.js';
import type { Progress } from '../job/results.js';
import { pseudoRandom, STREAMS } from '../noise/noise.js';
import type { Path } from '../paths/path.js';
import { diagnose } from '../pricing/diagnosis.js';
import type { Plan } from '../pricing/plan.js';
import { abs, add, multiply, subtract } from '../program/arithmetic.js';
import { compile, type Program } from '../program/compile.js';
import type { Value } from '../program/graph.js';
import { coarseOf, hasOwnFactor, swapped } from './coupling.js';
import { ownNormal, smoothDigital } from './digital.js';

const FEW_HITS = 25;

interface Payments {
  fine: Value;
  /** On the grid that was halved to give the fine one. */
  coarse(): Value;
  /** On the fine grid, with the halves of each coarse step exchanged. */
  twin(): Value;
}

/** Lévy areas spoil the coupling of several factors, and cancel between the twins. */
function isAntithetic({ process, watches }: Plan): boolean {
  return process.factors > 1 && !hasOwnFactor(process) && watches.length === 0;
}

/** What the plan's one position pays on the paths of a level. */
function paidOn(plan: Plan, times: readonly number[]): Payments {
  const { process, methods } = plan;
  const [{ payoff, contract }] = plan.positions;
  const trace = (methods.conditional && contract.conditional) || contract.trace;
  const smoothed = payoff.kind === 'digital' && !methods.conditional && !process.isExact([]);
  const paid = (path: Path, firstHalf?: Value): Value =>
    multiply(
      smoothed && times.length > 1
        ? smoothDigital(payoff, process, path.times, path.noise, firstHalf)
        : trace(path),
      payoff.quantity,
    );

  const noise = pseudoRandom(process.factors);
  const path = process.trace(times, noise);
  const coarse = (): Value =>
    paid(
      coarseOf(process, path, 'jumps' in plan.model).path(contract.watch),
      ownNormal(process, noise, times.length - 3),
    );
  return { fine: paid(path), coarse, twin: () => paid(process.trace(times, swapped(noise))) };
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
    const antithetic = !coarsest && isAntithetic(plan);
    this.times = times;
    this.cost = this.steps * (coarsest ? 1 : antithetic ? 2.5 : 1.5);
    this.#plan = plan;
    this.#stream = STREAMS.levels + this.steps;
    this.program = compile(() => {
      const { fine, coarse, twin } = paidOn(plan, times);
      this.#constant = typeof fine === 'number';
      const mean = antithetic ? multiply(add(fine, twin()), 0.5) : fine;
      return { groups: [[coarsest ? fine : subtract(mean, coarse())], [fine], [abs(fine)]] };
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
