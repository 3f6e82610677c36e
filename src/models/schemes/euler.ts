// The explicit steps of Kloeden and Platen, "Numerical solution of stochastic differential
// equations" (1992), 10.2, 10.3 and 11.1. With bⱼ a column of b, and ρ the correlations of the W:
//   Euler:        X' = X + a h + Σ bₖ ΔWₖ.                           Strong order ½, weak order 1.
//   Milstein:     adds ½ Σ (bⱼ·∇)bₖ (ΔWⱼ ΔWₖ - ρⱼₖ h).               Strong order 1, weak order 1.
//   Runge-Kutta:  the same, with (bₖ(X + a h + bⱼ √h) - bₖ(X))/√h for (bⱼ·∇)bₖ.
// Lévy areas are left out, so the strong order is 1 only if the noise commutes, and ½ otherwise.
import { multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import { asVariables, derivativeAlong } from '../../program/derivative.js';
import {
  advance,
  column,
  dot,
  dynamicsOf,
  type Equation,
  type Increment,
  type Matrix,
  shocked,
  type Vector,
} from './equation.js';
import type { SchemeDefinition } from './scheme.js';

/** Adds Milstein's term, given the rate at which b changes along each of its columns. */
function corrected(
  state: Vector,
  slopes: readonly Matrix[],
  increment: Increment,
  { loadings }: Equation,
  duration: number,
): Vector {
  return slopes.reduce<Vector>(
    (next, along, j) =>
      shocked(next, along, (k, scale) => {
        const mean = multiply(dot(loadings[j], loadings[k]), multiply(scale, -duration / 2));
        return multiplyAdd(increment(j, multiply(scale, 0.5)), increment(k, 1), mean);
      }),
    state,
  );
}

export const euler: SchemeDefinition<Equation> = {
  order: { strong: 0.5, weak: 1 },
  dynamics: (equation) =>
    dynamicsOf(equation, (state, increment, step) => {
      const diffusion = equation.diffusion(state, step.start, step);
      const centre = advance(state, equation.drift(state, step.start, step), step.duration);
      return { next: shocked(centre, diffusion, increment), diffusion };
    }),
};

export const milstein: SchemeDefinition<Equation> = {
  order: { strong: 1, weak: 1 },
  dynamics: (equation) =>
    dynamicsOf(equation, (given, increment, step) => {
      const state = asVariables(given);
      const diffusion = equation.diffusion(state, step.start, step);
      const centre = advance(state, equation.drift(state, step.start, step), step.duration);
      const slopes = equation.loadings.map((_, j) => {
        const slope = derivativeAlong(state, column(diffusion, j));
        return diffusion.map((row) => row.map(slope));
      });
      const next = shocked(centre, diffusion, increment);
      return { next: corrected(next, slopes, increment, equation, step.duration), diffusion };
    }),
};

export const rungeKutta: SchemeDefinition<Equation> = {
  order: { strong: 1, weak: 1 },
  dynamics: (equation) =>
    dynamicsOf(equation, (state, increment, step) => {
      const root = Math.sqrt(step.duration);
      const diffusion = equation.diffusion(state, step.start, step);
      const centre = advance(state, equation.drift(state, step.start, step), step.duration);
      const slopes = equation.loadings.map((_, j) => {
        const support = advance(centre, column(diffusion, j), root);
        return equation
          .diffusion(support, step.start, step)
          .map((row, i) => row.map((b, k) => multiply(subtract(b, diffusion[i][k]), 1 / root)));
      });
      const next = shocked(centre, diffusion, increment);
      return { next: corrected(next, slopes, increment, equation, step.duration), diffusion };
    }),
};
