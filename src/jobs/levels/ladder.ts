// Measures what halving the step does to each price of a plan, one rung of grids after another.
// Both grids of a rung follow one Brownian path, under the plan's own variance reduction.

import { relayed, staged } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { allowedError, halfWidth } from '../../estimators/effort.js';
import { estimate } from '../../estimators/estimate.js';
import {
  type Bias,
  biasOf,
  type Difference,
  expectedOrder,
  orderOf,
  remainder,
} from '../../estimators/levels/bias.js';
import { coarseOf, halved } from '../../estimators/levels/coupling.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Quantity, Target } from '../../estimators/target.js';
import { STREAMS } from '../../models/noise/noise.js';
import { subtract, sum } from '../../program/arithmetic.js';
import { type Plan, quantitiesOn, targetOf } from '../pricing/plan.js';

const FIRST_PATHS = 2 ** 13;
const MAX_GROWTH = 16;
/** A rung may fall short of the precision that it aims at by this factor of variance. */
const SLACK = 2;
/** Where a rung believes that a payoff that has hardly paid is as small as it seems. */
const PATIENCE = 2 ** 17;
/** With no `maxPaths`, a rung gets about this much work on one core. */
const RUNG_NANOSECONDS = 5e9;
const STREAMS_PER_RUNG = 1024;

/** How many halvings past the last rung a bias may be extrapolated. */
export const REACH = 2;
/** The part of the tolerance that doubt about the bias may take at that reach. */
const DOUBT = 0.35;

/** Each price on the finer grid, then each difference. A book's total is the last of both. */
function rungTarget(plan: Plan): Target {
  const { process, positions, times } = plan;
  const withTotal = (parts: Quantity[]): Quantity[] =>
    plan.total ? [...parts, { ...parts[0], value: sum(parts.map(({ value }) => value)) }] : parts;
  return {
    ...targetOf(plan),
    total: false,
    diagnose: undefined,
    trace(noise) {
      const path = process.trace(times, noise);
      const coarse = coarseOf(process, path, 'jumps' in plan.model);
      const prices = quantitiesOn(plan, path);
      const differences = prices.map(({ value, controls }, i): Quantity => {
        const alone = { ...plan, positions: [positions[i]], controls: [plan.controls[i]] };
        const [partner] = quantitiesOn(alone, coarse.path(positions[i].contract.watch));
        return {
          value: subtract(value, partner.value),
          // Side by side, so that the bias of a control of the user's is seen as well.
          controls: [...controls, ...partner.controls],
          incidental: true,
        };
      });
      return [...withTotal(prices), ...withTotal(differences)];
    },
  };
}

export class Ladder {
  /** The finer grid of the last rung. */
  times: readonly number[];
  /** All that have run. */
  paths = 0;
  /** Whether the last rung was stopped short of its precision, for want of paths. */
  starved = false;

  readonly #plan: Plan;
  /** As [rung][price]. */
  #rungs: Difference[][] = [];
  #prices: readonly Statistic[] = [];
  #lastPaths = FIRST_PATHS;
  #costPerStep = 0;

  constructor(plan: Plan, coarsest: readonly number[]) {
    this.#plan = plan;
    this.times = coarsest;
  }

  get height(): number {
    return this.#rungs.length;
  }

  /** Starts again one grid finer. */
  skip(): void {
    this.#rungs = [];
    this.times = halved(this.times);
  }

  /** For each price, on the grid that many halvings past `times`. */
  biases(halvings: number): Bias[] {
    return this.#prices.map((_, i) => biasOf(this.#differences(i), this.#order(i), halvings));
  }

  /** The error allowed in each price. A hedged book may be worth nothing, so its total is spared. */
  allowances(): number[] {
    const plan = this.#plan;
    return this.#prices.map((price, i) => {
      if (plan.tolerance === undefined && i === plan.positions.length) return Infinity;
      const size = Math.abs(price.value);
      return allowedError(plan, Math.max(size - halfWidth(price, plan.confidence), size / 2));
    });
  }

  /** The least error in each price that the last rung is precise enough to plan for. */
  resolutions(): number[] {
    return this.#prices.map((price, i) => {
      const { value, halfWidth: width } = this.#rungs[this.height - 1][i];
      // A difference that stands well clear of its noise says all that it can.
      if (width < Math.abs(value) / 4) return 0;
      const needed = Math.max(width, (width * remainder(this.#order(i), REACH)) / DOUBT);
      // Where the grids are well coupled, a sharper difference costs little and allows fewer steps.
      return Math.max(needed, Math.min(5 * width, halfWidth(price, this.#plan.confidence) / 2));
    });
  }

  /** Adds a rung, to within `leeway` times the tolerance. */
  *climb(leeway: number): Work<void> {
    const times = halved(this.times);
    const below = this.#rungs;
    let wanted = below.length > 0 ? this.#nextPaths(leeway) : FIRST_PATHS;
    for (let ran = 0; ; ) {
      const paths = Math.min(wanted, this.#mostPaths(times));
      this.starved = paths <= ran;
      if (this.starved) return;
      this.#rungs = [...below, yield* this.#measure(times, paths, below.length)];
      this.times = times;
      ran = paths;
      wanted = this.#nextPaths(leeway);
      if (wanted <= ran) return;
    }
  }

  #differences(index: number): Difference[] {
    return this.#rungs.map((rung) => rung[index]);
  }

  #order(index: number): number {
    const { process, watches } = this.#plan;
    return orderOf(this.#differences(index), expectedOrder(process, watches));
  }

  #nextPaths(leeway: number): number {
    const allowances = this.allowances();
    const shortfalls = this.resolutions().map((resolution, i) => {
      if (this.#prices[i].fewHits && this.#lastPaths < PATIENCE) return MAX_GROWTH;
      return resolution === 0 ? 0 : (resolution / leeway / allowances[i]) ** 2 / SLACK;
    });
    const growth = Math.min(Math.max(...shortfalls), MAX_GROWTH);
    return Math.max(FIRST_PATHS, 2 ** Math.ceil(Math.log2(growth * this.#lastPaths)));
  }

  #mostPaths(times: readonly number[]): number {
    const { maxPaths } = this.#plan;
    const most =
      maxPaths === undefined
        ? Math.max(FIRST_PATHS, RUNG_NANOSECONDS / (this.#costPerStep * times.length))
        : Math.max(2, (maxPaths - this.paths) / 4);
    return 2 ** Math.floor(Math.log2(most));
  }

  *#measure(times: readonly number[], paths: number, rung: number): Work<Difference[]> {
    const { methods, seed, confidence } = this.#plan;
    const effort = { paths, seed, confidence, stream: STREAMS.levels + rung * STREAMS_PER_RUNG };
    const work = estimate(rungTarget({ ...this.#plan, times }), methods, effort);
    // No fraction of the job can be claimed before its grid is known.
    const { statistics } = yield* relayed(staged(work, [0, 0], this.paths), (request) => {
      this.#costPerStep = request.program.cost / times.length;
      return request;
    });
    this.paths += paths;
    this.#lastPaths = paths;
    this.#prices = statistics.slice(0, statistics.length / 2);
    return statistics
      .slice(statistics.length / 2)
      .map((difference) => ({ ...difference, halfWidth: halfWidth(difference, confidence) }));
  }
}
