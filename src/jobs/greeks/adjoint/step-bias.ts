// The error of the time step in adjoint risks. As in ../step-bias.ts, the book is paid on its grid and
// on that grid halved, along one Brownian path, and here the difference is swept backwards.

import { attempt } from '../../../engines/stages.js';
import type { Work } from '../../../engines/work.js';
import type { Effort } from '../../../estimators/effort.js';
import { halved, sharedNoise } from '../../../estimators/levels/coupling.js';
import { Sample } from '../../../estimators/sample.js';
import { acrossReplicates } from '../../../estimators/statistic.js';
import type { Target } from '../../../estimators/target.js';
import { type Plan, quantitiesOn, targetOf } from '../../pricing/plan.js';
import { isBiased } from '../../pricing/total-error.js';
import { TRIAL_STREAM } from '../passes.js';
import { biasPerDifference, countedStepBias, TRIAL_SHARE } from '../step-bias.js';
import { contrast } from '../terms.js';
import type { RiskInputs } from './inputs.js';
import { subjectOf } from './objective.js';
import { adjointProgram } from './program.js';
import { replicatedSampler } from './sweep.js';

/** The prices on the finer grid, which steer the sampling, and then the bias of each. */
function biasTarget(plan: Plan): Target {
  const { process, times } = plan;
  const finer = targetOf({ ...plan, times: halved(times) });
  return {
    ...finer,
    total: false,
    trace(noise) {
      const { parts, ...summed } = sharedNoise(times, finer.times, noise);
      const shared = process.jumps ? { ...summed, parts } : summed;
      const path = process.trace(times, shared);
      const fine = finer.trace(noise);
      const biases = quantitiesOn(plan, path).map((coarse, i) => ({
        ...contrast(biasPerDifference(plan), coarse, fine[i]),
        incidental: true,
      }));
      return [...fine, ...biases];
    },
  };
}

function* differences(inputs: RiskInputs, effort: Effort & { paths: number }): Work<number[]> {
  const { plan } = inputs.live;
  const { seed, confidence } = effort;
  const paths = Math.ceil(effort.paths * TRIAL_SHARE);
  const subject = { ...subjectOf(plan, biasTarget), variant: 'halved' };
  const sampler = yield* replicatedSampler(subject, seed);
  const built = yield* adjointProgram(inputs, subject, sampler, paths);
  const trial = { seed, confidence, paths, stream: TRIAL_STREAM };
  const sample = new Sample(subject.target, sampler, trial, built);
  yield* sample.extend(sample.shape.first);
  return built.risksIn(sample.moments).map((each) => countedStepBias(acrossReplicates(each)));
}

/** For each request, if any position has such a bias. It is NaN where it could not be measured. */
export function* stepBiases(
  inputs: RiskInputs,
  effort: Effort & { paths: number },
): Work<number[]> {
  const { plan } = inputs.live;
  if (!plan.positions.some((position) => isBiased(plan, position))) return [];
  const measured = yield* attempt(differences(inputs, effort), 'LIMIT', 'NUMERICAL');
  return measured ?? inputs.parts.map(() => Number.NaN);
}
