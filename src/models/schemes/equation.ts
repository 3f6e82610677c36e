// The Itô equation dXᵢ = aᵢ(X, t) dt + Σₖ bᵢₖ(X, t) dWₖ, and what its general schemes share.

import { multiply, multiplyAdd, square, sum } from '../../program/arithmetic.js';
import { isConstant, type Value } from '../../program/graph.js';
import type { Dynamics, Step } from '../paths/dynamics.js';

export type Vector = readonly Value[];
export type Matrix = readonly Vector[];

/** A function of the state and the time. One that is an average over the step reads `step`. */
type Coefficient<State, Result> = (state: State, time: number, step: Step) => Result;

export interface Equation {
  initial: Vector;
  /** Row k is the unit vector that makes Wₖ out of the independent factors. */
  loadings: readonly (readonly number[])[];
  drift: Coefficient<Vector, Vector>;
  /** As [state][Brownian motion]. */
  diffusion: Coefficient<Vector, Matrix>;
}

/** dX = a(X, t) dt + b(X, t) dW */
export function scalarEquation(
  initial: Value,
  drift: Coefficient<Value, Value>,
  diffusion: Coefficient<Value, Value>,
): Equation {
  return {
    initial: [initial],
    loadings: [[1]],
    drift: ([x], time, step) => [drift(x, time, step)],
    diffusion: ([x], time, step) => [[diffusion(x, time, step)]],
  };
}

/** start + Σ aₖ bₖ */
export function dot(a: Vector, b: Vector, start: Value = 0): Value {
  return a.reduce((total, entry, k) => multiplyAdd(entry, b[k], total), start);
}

/** A coefficient as a number times the rest. Moved onto h or ΔW, the number costs nothing. */
function factored(value: Value): [Value, Value] {
  if (typeof value === 'number' || isConstant(value)) return [value, 1];
  const [a, b] = value.inputs;
  // A known zero would drop the rest, which may be NaN.
  if (value.operation !== 'multiply' || a === 0 || b === 0) return [1, value];
  if (isConstant(a)) return [a, b];
  return isConstant(b) ? [b, a] : [1, value];
}

/** start + scale direction */
export function advance(start: Vector, direction: Vector, scale: number): Value[] {
  return direction
    .map(factored)
    .map(([size, rest], i) => multiplyAdd(rest, multiply(size, scale), start[i]));
}

/** scale ΔWₖ */
export type Increment = (k: number, scale: Value) => Value;

/** centre + b ΔW */
export function shocked(centre: Vector, diffusion: Matrix, increment: Increment): Value[] {
  const withTerm = (total: Value, b: Value, k: number): Value => {
    if (b === 0) return total;
    const [size, rest] = factored(b);
    return multiplyAdd(rest, increment(k, size), total);
  };
  return diffusion.map((row, i) => row.reduce(withTerm, centre[i]));
}

export function column(matrix: Matrix, k: number): Value[] {
  return matrix.map((row) => row[k]);
}

/** A scheme's own part: the next state, and the diffusion at the start of the step. */
type Rule = (
  state: Vector,
  increment: Increment,
  step: Step,
) => { next: Vector; diffusion: Matrix };

export function dynamicsOf(equation: Equation, rule: Rule): Dynamics {
  const { initial, loadings } = equation;
  const byFactor = loadings[0].map((_, factor) => column(loadings, factor));
  const varianceOf = (row: Vector, { duration }: Step): Value =>
    multiply(sum(byFactor.map((shares) => square(dot(row, shares)))), duration);
  return {
    coordinates: 'linear',
    factors: byFactor.length,
    initial,
    move(state, step) {
      const root = Math.sqrt(step.duration);
      const normals = byFactor.map((_, factor) => step.normal(factor));
      const increment: Increment = (k, scale) => {
        const weights = loadings[k].map((loading) => multiply(loading * root, scale));
        return dot(normals, weights);
      };
      const { next, diffusion } = rule(state, increment, step);
      return { state: next, variance: () => varianceOf(diffusion[0], step) };
    },
    bridgeOf: (state, from, to, step) => ({
      coordinates: 'linear',
      from: from[state],
      to: to[state],
      variance: varianceOf(equation.diffusion(from, step.start, step)[state], step),
    }),
  };
}
