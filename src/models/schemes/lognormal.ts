// The exact step of a spot whose variance is known in advance: with V(t) the total variance,
//   log(S/F)(t') = log(S/F)(t) - (V(t') - V(t))/2 + √(V(t') - V(t)) Z.

import { max, multiply, multiplyAdd, sqrt } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { gain } from '../market/curves.js';
import type { Dynamics } from '../paths/dynamics.js';

export function lognormal(totalVariance: (time: number) => Value): Dynamics {
  return {
    coordinates: 'log',
    factors: 1,
    initial: [0],
    exact: true,
    martingale: true,
    conditional: true,
    logDrift: (time) => multiply(totalVariance(time), -0.5),
    move([x], step) {
      const known = max(0, gain(totalVariance, step.start, step.end));
      const variance = (): Value => known;
      return {
        state: [multiplyAdd(step.normal(0), sqrt(known), x)],
        variance,
        ownVariance: variance,
      };
    },
  };
}
