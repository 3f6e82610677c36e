// One program for several scenarios. Each is sampled as `price` would sample it, on the draws of the
// base, and the compiler merges what they have in common: scenarios of the spot share a whole path.
//
// The change from the base is Ȳₛ - Ȳ₀. Its error is that of the difference sample by sample. Where
// controls are fitted, it is the spread of the replicates' differences.
import type { Work } from '../../engines/work.js';
import type { Summary } from '../../estimators/estimate.js';
import { prepareSampler, type Sampler } from '../../estimators/reduction/sampler.js';
import { Sample } from '../../estimators/sample.js';
import { acrossReplicates, type Statistic } from '../../estimators/statistic.js';
import type { Quantity } from '../../estimators/target.js';
import { subtract, sum } from '../../program/arithmetic.js';
import { type Plan, targetOf } from '../pricing/plan.js';

/** A plan, with whatever pilots have learnt about how to sample it. */
export interface Member {
  plan: Plan;
  sampler: Sampler;
}

export interface Outcome {
  /** Of the payoff, or of the book's total. */
  total: Statistic;
  change: Pick<Statistic, 'value' | 'stdError' | 'fewHits'>;
}

export function* memberOf(plan: Plan): Work<Member> {
  return { plan, sampler: yield* prepareSampler(targetOf(plan), plan.methods, plan.seed) };
}

function isControlled(quantities: readonly Quantity[]): boolean {
  return quantities.some(({ controls }) => controls.length > 0);
}

function plainSum(quantities: readonly Quantity[]): Quantity {
  return { value: sum(quantities.map(({ value }) => value)), controls: [], signed: true };
}

/** The parts of a book are kept apart only if they have controls to fit. */
function partsOf(quantities: Quantity[]): Quantity[] {
  return quantities.length === 1 || isControlled(quantities) ? quantities : [plainSum(quantities)];
}

function totalOf(parts: readonly Statistic[]): Statistic {
  if (parts.length === 1) return parts[0];
  const sums = parts[0].replicates.map((_, r) =>
    parts.reduce((total, { replicates }) => total + replicates[r], 0),
  );
  return { ...acrossReplicates(sums), fewHits: parts.every(({ fewHits }) => fewHits) };
}

/** `priced` is the base's own run, whose replicates and paths the pass repeats. */
export function* runPass(
  base: Member,
  priced: Summary,
  members: readonly Member[],
): Work<Outcome[]> {
  const baseTotal = priced.statistics[priced.statistics.length - 1];
  const layout: { parts: number; controlled: boolean }[] = [];
  const sampler: Sampler = {
    ...members[0].sampler,
    design: () => ({ ...base.sampler.design(false), replicates: baseTotal.replicates.length }),
    sample() {
      const before = base.sampler.sample();
      const { value: from } = plainSum(before);
      return members.flatMap(({ sampler: own }, i) => {
        const parts = partsOf(own.sample());
        layout[i] = { parts: parts.length, controlled: isControlled([...before, ...parts]) };
        const change = { value: subtract(plainSum(parts).value, from), controls: [], signed: true };
        return [change, ...parts];
      });
    },
  };
  // Only a scenario that runs alone can be asked what went wrong with it.
  const { diagnose, ...target } = { ...targetOf(members[0].plan), total: false };
  const { seed, confidence } = base.plan;
  const effort = { paths: priced.paths, seed, confidence };
  const sample = new Sample(members.length > 1 ? target : { ...target, diagnose }, sampler, effort);
  yield* sample.extend(priced.paths);

  const statistics = [...sample.statistics];
  return layout.map(({ parts, controlled }) => {
    const [plain, ...own] = statistics.splice(0, 1 + parts);
    const total = totalOf(own);
    const differences = total.replicates.map((each, r) => each - baseTotal.replicates[r]);
    const { stdError } =
      controlled && differences.length > 1 ? acrossReplicates(differences) : plain;
    const change = { value: total.value - baseTotal.value, stdError, fewHits: plain.fewHits };
    return { total, change };
  });
}
