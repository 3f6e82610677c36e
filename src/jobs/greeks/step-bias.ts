// The error of the time step in a Greek, which can be far larger than in the price. Each Greek is
// taken on the plan's grid and on that grid halved, along one Brownian path. Under a scheme of weak
// order p, a difference D between them stands for a bias of D / (1 - 2^-p).

import { remembered } from '../../base/remembered.js';
import { attempt } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { halved, sharedNoise } from '../../estimators/levels/coupling.js';
import type { Noise } from '../../models/noise/noise.js';
import type { Plan } from '../pricing/plan.js';
import { isBiased } from '../pricing/total-error.js';
import { type Bias, type Checked, clearOfNoise } from './bump-bias.js';
import type { Choice } from './choose.js';
import { type Rider, trial } from './passes.js';
import { pathsOf } from './stencil.js';
import { contrast, onGrid, quantityOf } from './terms.js';

/** Two grids cost three times one, so this share of the paths costs less than the Greeks did. */
export const TRIAL_SHARE = 1 / 4;
/** Grids couple loosely, so their difference counts only this many standard errors from zero. */
const CLEAR_ERRORS = 2.5;

export function biasPerDifference({ process, watches }: Plan): number {
  return 1 / (1 - 2 ** -process.expectedOrder(watches));
}

/** What goes into the error bar. */
export function countedStepBias(measured: Bias): number {
  return clearOfNoise(measured, CLEAR_ERRORS);
}

function* differences(plan: Plan, choices: readonly Choice[]): Work<(Bias | undefined)[]> {
  const times = halved(plan.times);
  const coarsened = remembered((noise: Noise) => {
    const { parts, ...summed } = sharedNoise(plan.times, times, noise);
    return { summed, whole: { ...summed, parts } };
  }, new WeakMap());

  const riderOf = (choice: Choice): Rider[] => {
    const { plan: leg } = choice.base;
    const finer = isBiased(leg, leg.positions[0]) && onGrid(choice, halved(leg.times));
    if (!finer) return [];
    // Jumps are coupled through the half steps, whose lengths are wrong once the dates have moved.
    const byParts = leg.process.jumps && choice.scenarios.every((s) => s.plan.times === leg.times);
    const scenarios = [...choice.scenarios, ...finer.scenarios];
    const trace: Rider['trace'] = (noise) => {
      const coarse = quantityOf(choice, coarsened(noise)[byParts ? 'whole' : 'summed']);
      return [contrast(biasPerDifference(leg), coarse, quantityOf(finer, noise))];
    };
    const codeLength = 2 * (scenarios.length + 1) * choice.pilot.codeLength;
    return [{ scenarios, codeLength, count: 1, trace }];
  };

  const riders = choices.map(riderOf);
  if (riders.flat().length === 0) return [];
  const paths = Math.ceil(pathsOf(plan) * TRIAL_SHARE);
  // An exercise rule holds on its own grid only.
  const kept = (_: unknown, i: number): boolean => isBiased(plan, plan.positions[i]);
  const [positions, controls] = [plan.positions.filter(kept), plan.controls.filter(kept)];
  const { statistics } = yield* trial(
    { ...plan, positions, controls, times },
    paths,
    riders.flat(),
  );
  let next = 0;
  return riders.map(([rider]) => rider && statistics[next++][0]);
}

/** For each choice, as far as it has one. */
export function* stepBiases(plan: Plan, choices: readonly Choice[]): Work<Checked['stepBias'][]> {
  const measured = yield* attempt(differences(plan, choices), 'LIMIT', 'NUMERICAL');
  return measured ?? choices.map(() => 'unknown');
}
