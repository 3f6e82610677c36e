// Least squares within bounds, by the method of Levenberg (1944) and Marquardt (1963): Gauss-Newton
// steps, damped for as long as they gain less than they promise. An unknown that is pressed against
// its bound sits the step out.
import { meanOf } from '../../base/math/mean.js';
import { curvatureOf, gradientOf, type Problem, type Trial, tryPoint } from './cost.js';
import { cholesky, dot, quadraticForm, solve } from './normal-equations.js';

export interface Optimum extends Trial {
  converged: boolean;
}

interface Patience {
  /** A search ends after two steps running that each gain less than this share of the cost. */
  gain: number;
  steps: number;
}

/** Enough to tell which start leads to the least minimum. */
const SCOUTING: Patience = { gain: 3e-3, steps: 20 };
const THOROUGH: Patience = { gain: 1e-8, steps: 200 };
/** For a surface, whose steps are slow to compute, and whose last ones hardly change the fit. */
const RESTRAINED: Patience = { gain: 1e-3, steps: 60 };
/** As a share of the mean curvature. */
const FIRST_DAMPING = 1e-3;
const LONGEST_STEP = 1;
const SHORTEST_STEP = 1e-9;
/** Misses of 1e-4 of those expected are the error of the formulas. */
const NEGLIGIBLE_COST = 1e-8;

function descend(problem: Problem, start: Trial, patience: Patience): Optimum {
  const { family, targets } = problem;
  const { unknowns } = family;
  let trial = start;
  let damping = NaN;
  for (let steps = 0, slow = 0; steps < patience.steps; steps++) {
    if (slow === 2 || trial.cost < NEGLIGIBLE_COST) return { ...trial, converged: true };
    const { point, cost } = trial;
    const slopes = trial.smiles.slopes();
    const gradient = gradientOf(problem, trial, slopes);
    const weights = trial.trust.map((trust, i) => trust * targets[i].weight);
    const curvature = curvatureOf(family, slopes, weights);
    const frozen = unknowns.map(({ lower, upper }, i) =>
      gradient[i] > 0 ? point[i] <= lower : point[i] >= upper,
    );
    damping ||= FIRST_DAMPING * meanOf(curvature.map((row, i) => row[i])) || 1;

    for (let boost = 2; trial.point === point; boost *= 2) {
      if (damping === Infinity) return { ...trial, converged: false };
      const factor = cholesky(curvature, damping, frozen);
      const full = factor && solve(factor, gradient);
      const length = full ? Math.max(...full.map(Math.abs)) : NaN;
      if (length < SHORTEST_STEP) return { ...trial, converged: true };
      if (!full || !(length <= LONGEST_STEP)) {
        damping *= 4;
        continue;
      }
      const moved = point.map((x, i) =>
        Math.max(unknowns[i].lower, Math.min(x - full[i], unknowns[i].upper)),
      );
      const step = moved.map((x, i) => x - point[i]);
      const promised = -2 * dot(gradient, step) - quadraticForm(curvature, step);
      const next = tryPoint(problem, moved);
      const gained = cost - next.cost;
      if (gained > 0) {
        trial = next;
        // Nielsen's rule (1999), with a faster fall.
        damping *= Math.max(1 - (2 * Math.min(gained / Math.abs(promised), 1) - 1) ** 3, 0.1);
        slow = gained < patience.gain * cost ? slow + 1 : 0;
      } else if (Math.abs(promised) < 1e-3 * patience.gain * cost)
        return { ...trial, converged: true };
      else damping *= boost;
    }
  }
  return { ...trial, converged: false };
}

export function optimise(problem: Problem): Optimum {
  const { starts, unknowns, restraint } = problem.family;
  const trialAt = (start: Float64Array): Trial =>
    tryPoint(
      problem,
      start.map((x, i) => Math.max(unknowns[i].lower, Math.min(x, unknowns[i].upper))),
    );
  if (unknowns.length === 0) return { ...trialAt(starts[0]), converged: true };
  const best =
    starts.length === 1
      ? trialAt(starts[0])
      : starts
          .map((start) => descend(problem, trialAt(start), SCOUTING))
          .reduce((least, other) => (other.cost < least.cost ? other : least));
  return descend(problem, best, restraint ? RESTRAINED : THOROUGH);
}
