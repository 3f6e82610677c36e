// Euler's step on the log spot and the variance. The equations are with the kernel, in
// native/kernels/schemes/heston_log_euler.h. Strong order ½, weak order 1.
import { max, multiply } from '../program/arithmetic.js';
import { pair } from '../program/graph.js';
import type { SchemeDefinition } from './scheme.js';
import { type HestonParameters, NEGATIVE_SHARE } from './square-root.js';

export const hestonLogEuler: SchemeDefinition<HestonParameters> = {
  order: { strong: 0.5, weak: 1 },
  options: ['negative'],
  dynamics: ({ v0, kappa, theta, xi, rho }, { negative }) => ({
    coordinates: 'log',
    factors: 2,
    initial: [0, v0],
    martingale: true,
    conditional: true,
    observe: ([x, v]) => [x, max(v, 0)],
    move([x, v], { duration, normal }) {
      const root = Math.sqrt(duration);
      const own = (1 - rho * rho) * duration;
      const data = [
        -duration / 2,
        rho * root,
        Math.sqrt(own),
        kappa * theta * duration,
        -kappa * duration,
        xi * root,
        NEGATIVE_SHARE[negative],
      ];
      return {
        state: pair('hestonLogEuler', [x, v, normal(0), normal(1)], { data }),
        variance: () => multiply(max(v, 0), duration),
        ownVariance: () => multiply(max(v, 0), own),
      };
    },
  }),
};
