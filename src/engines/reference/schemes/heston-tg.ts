// Heston's model by Andersen's (2008) truncated Gaussian step, v' = σ (r + Z)⁺. r - m/s is a
// polynomial in log(m/s), and then σ = m/(φ(r) + r Φ(r)). The spot steps as in heston-trapezoid.ts.
// Strong order ½, weak order 1.
import { normalCdf, normalDensity, polynomial, scaledTail } from '../../../base/math/normal.js';
import { trapezoid } from './heston-trapezoid.js';

/** Past this r the normal is never cut off, and its density could underflow. */
const FARTHEST_CUT = 20;

/** E exp(a (r + Z)⁺) = Φ(-r) + exp(ar + a²/2) Φ(r + a) */
function expectation(a: number, r: number): number {
  if (r + a > 0) return normalCdf(-r) + Math.exp(a * (r + a / 2)) * normalCdf(r + a);
  return normalCdf(-r) + Math.exp((-r * r) / 2) * scaledTail(-r - a);
}

export const hestonTg = trapezoid(
  (_, inverseXi, [positionSlope, positionLevel, ...coefficients]) =>
    ({ mean, variance }, z) => {
      const ratio = Math.max(1e-300, (mean * inverseXi) / (Math.sqrt(variance) + 1e-150));
      const position = Math.max(-1, Math.min(1, Math.log(ratio) * positionSlope + positionLevel));
      const cut = ratio + polynomial(coefficients, position);

      const held = Math.min(cut, FARTHEST_CUT);
      const lift = Math.max(0, held);
      const excess = normalDensity(held) - Math.abs(held) * normalCdf(-Math.abs(held));
      const scale = mean / (Math.max(0, cut) + excess);
      return {
        next: scale * Math.max(0, cut + z),
        surprise: scale * inverseXi * (Math.max(Math.min(0, cut) + z, -lift) - excess),
        logExpectation(loading) {
          const load = scale * inverseXi * loading;
          return Math.log(expectation(load, held)) - load * (lift + excess);
        },
      };
    },
);
