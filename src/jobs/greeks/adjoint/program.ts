// The program that gives the prices of a live plan and, as bare means, the makings of every risk.

import { readMoments, recordLength } from '../../../engines/moments.js';
import type { Work } from '../../../engines/work.js';
import { PILOTS, runPilot } from '../../../estimators/reduction/pilot.js';
import type { Sampler } from '../../../estimators/reduction/sampler.js';
import {
  meansOf,
  outline,
  type SampleProgram,
  sampleOutputs,
  withMeans,
} from '../../../estimators/sample-program.js';
import type { Quantity } from '../../../estimators/target.js';
import { adjointOf } from '../../../program/adjoint.js';
import { subtract } from '../../../program/arithmetic.js';
import { templateOnce } from '../../../program/cache.js';
import type { Outputs, Program } from '../../../program/compile.js';
import type { Gradient } from '../../../program/gradient.js';
import { asNode, Node, type Value } from '../../../program/graph.js';
import type { Bound } from '../../../program/template.js';
import { type RiskInputs, riskReader } from './inputs.js';
import { objectiveOf, type Subject } from './objective.js';
import { controlSlopes, freshShares, PILOT_PATHS, PILOT_SHARPNESS, sharpnesses } from './tuning.js';

export interface AdjointProgram extends SampleProgram {
  /** The program with every step so many times as wide. There is none if nothing is softened. */
  widened?(factor: number): Program;
  /** Whether softened amounts are tested again and again, so that steep slopes multiply. */
  feedsBack: boolean;
  /** From the moments of a run, as [request][replicate]. It is linear in them. */
  risksIn(moments: Float64Array): number[][];
}

/** What a job must know of a trace that an earlier job may have run. */
interface Notes {
  quantities: Quantity[];
  /** Which of them are differentiated. */
  chosen: number[];
  /** For each threshold. */
  shares: number[];
  feedsBack: boolean;
  gradient: Gradient;
}

/**
 * If anything is softened, the last two groups are the objective as it is and what softening adds to
 * it, and the last bare means are the mean and the mean square of each margin.
 */
function traceAdjoint(
  { target, jumps, watching }: Subject,
  sampler: Sampler,
  inputs: number,
): Outputs & { scalars: Value[]; notes: Notes } {
  const [sampled, states] = watching(sampler.sample);
  const { quantities, groups } = sampleOutputs(target, sampled);
  const incidental = [...sampled.keys()].filter((i) => sampled[i].incidental);
  const chosen = incidental.length > 0 ? incidental : [...sampled.keys()];
  const { soft, hard, thresholds } = objectiveOf(
    chosen.map((i) => sampled[i]),
    jumps ? states : undefined,
    inputs,
  );
  const { means, slopes, gradient } = adjointOf(soft, inputs);
  const one = asNode(1);
  const margins = thresholds.map(({ margin }, i) => {
    const tag = means.count + 2 * i;
    return new Node('meanProducts', [margin, one, margin].map(asNode), { tag }, 0);
  });
  return {
    groups: margins.length > 0 ? [...groups, [hard], [subtract(soft, hard)]] : groups,
    means: { sinks: means.sinks.concat(margins), count: means.count + 2 * margins.length },
    scalars: slopes.concat(meansOf(quantities)),
    notes: {
      quantities: quantities.map(outline),
      chosen,
      shares: freshShares(thresholds, target.times),
      feedsBack: thresholds.some(({ depth }) => depth > 1),
      gradient,
    },
  };
}

/** Compiles the program, or finds it kept, and tunes it for a run of so many paths. */
export function* adjointProgram(
  inputs: RiskInputs,
  subject: Subject,
  sampler: Sampler,
  paths: number,
): Work<AdjointProgram> {
  const { values } = inputs.live;
  const key = inputs.key && (subject.variant ?? '') + inputs.key;
  const { template, notes, ...untuned } = templateOnce(key, values, () =>
    traceAdjoint(subject, sampler, values.length),
  );
  const { chosen, shares, feedsBack, gradient } = notes;
  const { groups } = untuned.program;
  const tunedTo = (slopes: readonly number[], sharpness: readonly number[]): Bound =>
    template.bind(values.concat(slopes, sharpness)) as Bound;

  const counts = chosen.map((i) => notes.quantities[i].controls.length);
  let slopes = counts.flatMap((count) => new Array<number>(count).fill(0));
  let sharpness = shares.map(() => PILOT_SHARPNESS);
  let tuned: Bound = untuned;
  if (slopes.length + sharpness.length > 0) {
    const { program } = tunedTo(slopes, sharpness);
    const { moments } = yield* runPilot(program, 0, PILOTS.scout, PILOT_PATHS);
    const seen = readMoments(groups, moments);
    slopes = chosen.flatMap((quantity, i) => controlSlopes(seen[quantity][0], counts[i]));
    sharpness = sharpnesses(shares, moments.subarray(moments.length - 2 * shares.length), paths);
    tuned = tunedTo(slopes, sharpness);
  }

  const { program, scalars } = tuned;
  const readRisks = riskReader(inputs);
  const length = recordLength(groups);
  const bare = Math.max(0, -(groups.at(-1) ?? 0));
  const widened = (factor: number): Program =>
    factor === 1
      ? program
      : tunedTo(
          slopes,
          sharpness.map((each) => each / factor),
        ).program;
  const controlMeans = scalars.subarray(scalars.length - meansOf(notes.quantities).length);
  return {
    program,
    quantities: withMeans(notes.quantities, controlMeans),
    widened: shares.length > 0 ? widened : undefined,
    feedsBack,
    risksIn(moments) {
      const byReplicate = Array.from({ length: moments.length / length }, (_, r) =>
        readRisks(gradient(scalars, moments.subarray((r + 1) * length - bare, (r + 1) * length))),
      );
      return inputs.parts.map((_, i) => byReplicate.map((risks) => risks[i]));
    },
  };
}
