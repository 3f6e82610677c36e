// Steps for dX = a(X) dt + b(X) dW, from Kloeden and Platen (1992), 10.2 and 10.3.
//   Euler:     X' = X + a h + b √h Z.                 Strong order ½, weak order 1.
//   Milstein:  adds ½ b b′ h (Z² - 1).                Strong order 1, weak order 1.
import type { Dynamics, Step } from '../paths/dynamics.js';
import { multiply, multiplyAdd, square } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { SchemeDefinition } from './scheme.js';

export interface Diffusion {
  initial: number;
  drift(x: Value, step: Step): Value;
  diffusion(x: Value, step: Step): Value;
  /** b′, the derivative of the diffusion. */
  slope(x: Value, step: Step): Value;
}

function taylor(equation: Diffusion, corrected: boolean): Dynamics {
  return {
    coordinates: 'linear',
    factors: 1,
    initial: [equation.initial],
    move([x], step) {
      const z = step.normal(0);
      const root = Math.sqrt(step.duration);
      const deviation = multiply(equation.diffusion(x, step), root);
      const curvature = corrected ? multiply(equation.slope(x, step), root / 2) : 0;
      const shock = multiplyAdd(curvature, multiplyAdd(z, z, -1), z);
      const centre = multiplyAdd(equation.drift(x, step), step.duration, x);
      return { state: [multiplyAdd(deviation, shock, centre)], variance: () => square(deviation) };
    },
  };
}

export const euler: SchemeDefinition<Diffusion> = {
  order: { strong: 0.5, weak: 1 },
  dynamics: (equation) => taylor(equation, false),
};

export const milstein: SchemeDefinition<Diffusion> = {
  order: { strong: 1, weak: 1 },
  dynamics: (equation) => taylor(equation, true),
};
