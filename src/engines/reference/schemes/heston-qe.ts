// Heston's model by Andersen (2008): the quadratic-exponential step for the variance, and the
// trapezoid rule I = h (v + v')/2 for the log of the spot over its forward:
//   x' = x + B (v' - m)/ξ - C - (1 - ρ²) I/2 + √((1 - ρ²) I) Zs,   B = ρ (1 + κh/2) - ρ²ξh/4.
// C is linear in v, or with the martingale correction log E[exp(B (v' - m)/ξ)]. Weak order 1.
import { pairwise } from '../kernel.js';
import { type QuadraticExponential, quadraticExponential } from './quadratic-exponential.js';

export const hestonQe = pairwise((data) => {
  const step = quadraticExponential(data);
  const [xi, inverseXi, loading, ownVariance, slope, level, martingale] = data.subarray(4);

  /** The expectation is infinite for ρ > 0 and a long step. */
  const logExpectation = (draw: QuadraticExponential): number | undefined => {
    const load = draw.exponential
      ? draw.scale * loading * inverseXi
      : 2 * loading * xi * draw.spread;
    const room = 1 - load;
    if (room <= 0) return undefined;
    if (draw.exponential) {
      const drift = draw.mean * loading * inverseXi;
      return Math.log(1 + drift / room) - drift;
    }
    return (2 * loading * loading * draw.spread * draw.centre) / room - (load + Math.log(room)) / 2;
  };

  return (x, v, varianceNormal, spotNormal) => {
    const draw = step(v, varianceNormal);
    const compensator = (martingale ? logExpectation(draw) : undefined) ?? v * slope + level;
    const own = (v + draw.next) * ownVariance;
    const centre = x - compensator + draw.surprise * loading - own / 2;
    return [centre + Math.sqrt(own) * spotNormal, draw.next];
  };
});
