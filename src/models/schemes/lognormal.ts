// The exact step of a spot whose variance is known in advance: with V(t) the total variance,
//   log(S/F)(t') = log(S/F)(t) - (V(t') - V(t))/2 + √(V(t') - V(t)) Z.

import { multiplyAdd } from '../../program/arithmetic.js';
import type { Dynamics } from '../paths/dynamics.js';

export function lognormal(totalVariance: (time: number) => number): Dynamics {
  return {
    coordinates: 'log',
    factors: 1,
    initial: [0],
    exact: true,
    martingale: true,
    conditional: true,
    logDrift: (time) => -totalVariance(time) / 2,
    move([x], step) {
      const known = Math.max(0, totalVariance(step.end) - totalVariance(step.start));
      const variance = (): number => known;
      return {
        state: [multiplyAdd(step.normal(0), Math.sqrt(known), x)],
        variance,
        ownVariance: variance,
      };
    },
  };
}
