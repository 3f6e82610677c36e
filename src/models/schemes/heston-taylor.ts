// Euler's and Milstein's steps for Heston's model. With Z = ρ Zv + √(1 - ρ²) Zs:
//   on the log of the spot over its forward,  x' = x - v⁺h/2 + √(v⁺h) Z;
//   on the spot,  S' = S (1 + (r - q) h + √(v⁺h) Z), to which Milstein adds ½ v⁺ S h (Z² - 1).
// The variance steps as in square-root-taylor.ts. All have weak order 1 and strong order ½: the two
// noises do not commute, and no Lévy area is drawn. Lord, Koekkoek and van Dijk (2010).

import { add, max, multiply, multiplyAdd, sqrt, square } from '../../program/arithmetic.js';
import { pair, type Value } from '../../program/graph.js';
import { gain } from '../market/curves.js';
import type { Market } from '../market/market.js';
import type { Dynamics, Step } from '../paths/dynamics.js';
import { inLogSpot } from './heston-known-variance.js';
import type { SchemeDefinition, SchemeOptions } from './scheme.js';
import type { HestonParameters } from './square-root.js';
import { NEGATIVE_SHARE, taylorStep } from './square-root-taylor.js';

export interface HestonInMarket extends HestonParameters {
  market: Market<Value>;
}

const TAYLOR = { order: { strong: 0.5, weak: 1 }, options: ['negative'] } as const;

const observe: Dynamics['observe'] = ([spot, v]) => [spot, max(v, 0)];

/** √(v⁺h) Z */
function spotShock(rho: number, v: Value, { duration, normal }: Step): Value {
  const own = multiply(normal(1), Math.sqrt((1 - rho * rho) * duration));
  return multiply(sqrt(max(v, 0)), multiplyAdd(normal(0), rho * Math.sqrt(duration), own));
}

function onSpot(corrected: boolean): SchemeDefinition<HestonInMarket> {
  return {
    ...TAYLOR,
    dynamics: (parameters, { negative }) => ({
      coordinates: 'linear',
      factors: 2,
      initial: [parameters.market.spot, parameters.v0],
      observe,
      move([spot, v], step) {
        const { carry } = parameters.market;
        const variance = multiply(max(v, 0), step.duration);
        const shock = spotShock(parameters.rho, v, step);
        const curvature = corrected ? 0.5 : 0;
        const drift = multiplyAdd(variance, -curvature, add(1, gain(carry, step.start, step.end)));
        const growth = multiplyAdd(shock, multiplyAdd(shock, curvature, 1), drift);
        return {
          state: [multiply(spot, growth), taylorStep(parameters, v, step, corrected, negative)],
          variance: () => multiply(square(spot), variance),
        };
      },
    }),
  };
}

function onLogSpot(
  advance: (
    parameters: HestonParameters,
    state: readonly Value[],
    step: Step,
    negative: SchemeOptions['negative'],
  ) => readonly Value[],
): SchemeDefinition<HestonParameters> {
  return {
    ...TAYLOR,
    dynamics: (parameters, { negative }) => ({
      ...inLogSpot(parameters.v0),
      martingale: true,
      observe,
      move: (state, step) => ({
        state: advance(parameters, state, step, negative),
        variance: () => multiply(max(state[1], 0), step.duration),
        ownVariance: () => multiply(max(state[1], 0), (1 - parameters.rho ** 2) * step.duration),
      }),
    }),
  };
}

export const hestonEuler = onSpot(false);
export const hestonMilstein = onSpot(true);

/** The step in widest use, so it has a kernel: native/kernels/schemes/heston_log_euler.h. */
export const hestonLogEuler = onLogSpot(
  ({ kappa, theta, xi, rho }, [x, v], { duration, normal }, negative) => {
    const root = Math.sqrt(duration);
    const data = [
      -duration / 2,
      rho * root,
      Math.sqrt((1 - rho * rho) * duration),
      kappa * theta * duration,
      -kappa * duration,
      xi * root,
      NEGATIVE_SHARE[negative],
    ];
    return pair('hestonLogEuler', [x, v, normal(0), normal(1)], { data });
  },
);

export const hestonLogMilstein = onLogSpot((parameters, [x, v], step, negative) => [
  add(multiplyAdd(max(v, 0), -step.duration / 2, x), spotShock(parameters.rho, v, step)),
  taylorStep(parameters, v, step, true, negative),
]);
