// Steps for x = log(S/F), where dx = -½ s² dt + s dW and s(x) is the local volatility.
//   log-Euler:    x' = x - ½ s² h + s √h Z.                       Strong order ½, weak order 1.
//   Runge-Kutta:  x' = x + A Z + B Z² - log E[exp(A Z + B Z²)].   Strong order 1, weak order 2.
// The second takes the noise of Platen's explicit weak scheme (Kloeden and Platen 1992, 15.1):
//   A = √h (s₊ + 2s + s₋)/4,   B = √h (s₊ - s₋)/4,   s± = s(x - 3s²h/2 ± s √h),
// with the shift standing in for the drift's terms in h√h Z. Its secants span the step's own reach,
// so a rough surface does no harm. Under both, the spot over its forward has mean exactly 1.

import {
  add,
  divide,
  exp,
  log,
  max,
  min,
  multiply,
  multiplyAdd,
  square,
  subtract,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Smile } from '../market/smile.js';
import type { LeaningBridge } from '../paths/bridge.js';
import type { Dynamics, Step } from '../paths/dynamics.js';
import type { SchemeDefinition } from './scheme.js';

export interface LocalVolatilityParameters {
  forward(time: number): Value;
  smile(step: Step): Smile;
}

/** At B = ¼ the spot's variance is infinite. Only a step far too long for the surface gets near. */
const MAX_CURVATURE = 0.2;

/** s √h at a given x. The forward is that of the step's middle, as second order needs. */
function deviations(parameters: LocalVolatilityParameters, step: Step): (x: Value) => Value {
  const forward = parameters.forward((step.start + step.end) / 2);
  const smile = parameters.smile(step);
  return (x) => multiply(smile(multiply(exp(x), forward)), Math.sqrt(step.duration));
}

const IN_LOGS = { coordinates: 'log', factors: 1, initial: [0], martingale: true } as const;

export const localLogEuler: SchemeDefinition<LocalVolatilityParameters> = {
  order: { strong: 0.5, weak: 1 },
  dynamics: (parameters): Dynamics => ({
    ...IN_LOGS,
    move([x], step) {
      const deviation = deviations(parameters, step)(x);
      return {
        state: [multiplyAdd(deviation, multiplyAdd(deviation, -0.5, step.normal(0)), x)],
        variance: () => square(deviation),
      };
    },
  }),
};

export const localRungeKutta: SchemeDefinition<LocalVolatilityParameters> = {
  order: { strong: 1, weak: 2 },
  dynamics: (parameters): Dynamics => ({
    ...IN_LOGS,
    move([x], step) {
      const deviationAt = deviations(parameters, step);
      const here = deviationAt(x);
      const centre = multiplyAdd(square(here), -1.5, x);
      const above = deviationAt(add(centre, here));
      const below = deviationAt(subtract(centre, here));
      const linear = multiply(multiplyAdd(here, 2, add(above, below)), 0.25);
      const secant = multiply(subtract(above, below), 0.25);
      const curvature = max(min(secant, MAX_CURVATURE), -MAX_CURVATURE);

      const precision = multiplyAdd(curvature, -2, 1);
      const twiceDrift = subtract(log(precision), divide(square(linear), precision));
      const z = step.normal(0);
      const along = multiplyAdd(curvature, z, linear);
      return {
        state: [multiplyAdd(along, z, multiplyAdd(twiceDrift, 0.5, x))],
        variance: () => square(along),
        // B is a quarter of the slope of s²h, which is the lean that `skewed` derives.
        displace: (bridge): LeaningBridge => ({ ...bridge, lean: curvature }),
      };
    },
  }),
};
