// How a fit answers to its quotes. At the optimum the gradient of the cost is zero, and stays so as a
// quote's volatility q moves. By the implicit function theorem the unknowns x then move by
//   dx/dq = H⁻¹ J′W,
// where H is half the Hessian of the cost, J the slopes of the smiles, and W the quotes' weights.
// Source: Henrard, "Adjoint algorithmic differentiation: calibration and implicit function theorem" (2011).
import { PathwiseError } from '../../base/errors.js';
import { meanOf } from '../../base/math/mean.js';
import { curvatureOf } from './cost.js';
import { onBounds } from './doubts.js';
import type { Fit } from './fit.js';
import { cholesky, dot, solve, type Triangle } from './normal-equations.js';

/** With more unknowns a fit follows its quotes so closely that the bend of the smiles hardly counts. */
const FEW_UNKNOWNS = 16;
const NUDGE = 1e-3;
/** As a share of the mean curvature. It only settles the unknowns that no quote feels. */
const DAMPING = 1e-12;

/** The Hessian with the term that Gauss and Newton leave out: the misses times the smiles' bend. */
function withBend({ family, targets, optimum }: Fit, curvature: Triangle): Triangle {
  const { point, smiles } = optimum;
  const pulls = smiles.fitted.map(
    (fitted, i) => targets[i].weight * (fitted - targets[i].volatility),
  );
  return curvature.map((row, i) => {
    const [up, down] = [NUDGE, -NUDGE].map((nudge) => {
      const moved = point.with(i, Math.max(point[i] + nudge, family.unknowns[i].lower));
      return { at: moved[i], slopes: family.smiles(moved).slopes() };
    });
    const bend = (j: number): number => dot(up.slopes[j], pulls) - dot(down.slopes[j], pulls);
    return row.map((value, j) => value + bend(j) / (up.at - down.at));
  });
}

/** Turns the slopes of a price by a fit's unknowns into its slopes by the volatility of each target. */
export function responseOf(fit: Fit): (gradient: Float64Array) => Float64Array {
  const { family, targets, optimum } = fit;
  const slopes = optimum.smiles.slopes();
  // The second derivative of a quote's term in the cost.
  const weights = optimum.trust.map((trust, i) => trust ** 3 * targets[i].weight);
  const curvature = curvatureOf(family, slopes, weights);
  const damping = DAMPING * meanOf(curvature.map((row, i) => row[i]));
  const frozen = onBounds(fit, optimum);
  const bent = !family.restraint && slopes.length <= FEW_UNKNOWNS;
  const factor =
    (bent && cholesky(withBend(fit, curvature), damping, frozen)) ||
    cholesky(curvature, damping, frozen);
  if (!factor) throw new PathwiseError('NUMERICAL', 'The quotes do not determine the fitted model');

  return (gradient) => {
    const moves = solve(factor, gradient);
    const risks = new Float64Array(targets.length);
    for (const [j, column] of slopes.entries()) {
      for (let i = 0; i < risks.length; i++) risks[i] += moves[j] * column[i];
    }
    return risks.map((risk, i) => risk * weights[i]);
  };
}
