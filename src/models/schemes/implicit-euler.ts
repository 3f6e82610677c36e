// The drift-implicit Euler step of Kloeden and Platen (1992), 12.2:
//   X' = X + a(X', t + h) h + Σ bₖ(X, t) ΔWₖ.     Strong order ½, weak order 1.
// It is stable however stiff the drift. Newton's method solves it, starting from X. A program cannot
// loop, so the iterations are fixed: one if the drift's slope is constant, which is then exact.

import {
  abs,
  add,
  divide,
  lessEqual,
  multiply,
  multiplyAdd,
  negate,
  select,
  subtract,
} from '../../program/arithmetic.js';
import { asVariables, derivativeAlong } from '../../program/derivative.js';
import { isConstant, type Value } from '../../program/graph.js';
import type { Step } from '../paths/dynamics.js';
import {
  advance,
  dynamicsOf,
  type Equation,
  type Matrix,
  shocked,
  type Vector,
} from './equation.js';
import type { SchemeDefinition } from './scheme.js';

/** The drift -X³ at h = ¼ needed up to 6 from X = 3, and up to 8 from X = 30. */
const ITERATIONS = 12;
/** The last correction's largest share of the state. The error that it leaves is about its square. */
const SETTLED = 1e-4;

/** Gauss-Jordan elimination. No pivots are chosen, since each path would choose its own. */
function solve(matrix: Matrix, right: Vector): Value[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  for (const [p, pivot] of rows.entries()) {
    for (const row of rows) {
      if (row === pivot || row[p] === 0) continue;
      const factor = negate(divide(row[p], pivot[p]));
      for (let k = p + 1; k < row.length; k++) row[k] = multiplyAdd(factor, pivot[k], row[k]);
    }
  }
  return rows.map((row, i) => divide(row[rows.length], row[i]));
}

/** The Y at which Y - a(Y) h is `target`, or NaN on a path where the iterations do not settle. */
function implicitState(equation: Equation, start: Vector, target: Vector, step: Step): Vector {
  const units = start.map((_, j) => start.map((_, i) => Number(i === j)));
  for (let iteration = 1, guess = start; ; iteration++) {
    const state = asVariables(guess);
    const drift = equation.drift(state, step.end, step);
    const left = state.map((y, i) => multiplyAdd(drift[i], -step.duration, y));
    const partials = units.map((unit) => derivativeAlong(state, unit));
    const jacobian = left.map((entry) => partials.map((partial) => partial(entry)));
    const misses = left.map((entry, i) => subtract(target[i], entry));
    const corrections = solve(jacobian, misses);
    guess = advance(state, corrections, 1);

    if (jacobian.every((row) => row.every(isConstant))) return guess;
    if (iteration < ITERATIONS) continue;
    return guess.map((y, i) => {
      const allowed = multiply(add(add(abs(y), abs(target[i])), 1e-12), SETTLED);
      return select(lessEqual(abs(corrections[i]), allowed), y, Number.NaN);
    });
  }
}

export const implicitEuler: SchemeDefinition<Equation> = {
  order: { strong: 0.5, weak: 1 },
  dynamics: (equation) =>
    dynamicsOf(equation, (state, increment, step) => {
      const diffusion = equation.diffusion(state, step.start, step);
      const target = shocked(state, diffusion, increment);
      return { next: implicitState(equation, state, target, step), diffusion };
    }),
};
