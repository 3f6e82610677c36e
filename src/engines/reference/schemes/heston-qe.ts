// Heston's model by Andersen's (2008) quadratic-exponential step. With ψ = s²/m²:
//   ψ <= 1.5:  v' = (√c + √a Z)², where c = √(m² - s²/2) and a = m - c;
//   ψ > 1.5:   v' = β max(0, log((m/β) / Φ(-Z))), where β = m (ψ + 1)/2.
// The spot steps as in heston-trapezoid.ts. Weak order 1.
import { scaledTail } from '../../../base/math/normal.js';
import { type Matching, trapezoid } from './heston-trapezoid.js';

export const hestonQe = trapezoid((xi, inverseXi, [switchLevel]) => {
  const quadratic: Matching = ({ mean, variance }, z) => {
    const centre = Math.sqrt(Math.max(0, mean * mean - (variance / 2) * (xi * xi)));
    const spread = variance / 2 / (mean + centre + 1e-300);
    const surprise = spread * xi * (z * z - 1) + 2 * z * Math.sqrt(centre * spread);
    return {
      next: Math.max(0, mean + surprise * xi),
      surprise,
      logExpectation(loading) {
        const load = 2 * loading * xi * spread;
        return (
          (2 * loading * loading * spread * centre) / (1 - load) - (load + Math.log(1 - load)) / 2
        );
      },
    };
  };

  const exponential: Matching = ({ mean, variance }, z) => {
    const odds = ((variance / 2) * (xi * xi)) / (mean + 1e-300) / (mean + 1e-300) + 0.5;
    const scale = mean * odds;
    // Below -1 the draw lands on the atom at zero, whose weight is at least Φ(-0.85).
    const held = Math.max(z, -1);
    const next = scale * Math.max(0, (held * held) / 2 - Math.log(scaledTail(held) * odds));
    return {
      next,
      surprise: (next - mean) * inverseXi,
      logExpectation(loading) {
        const room = 1 - scale * loading * inverseXi;
        const drift = mean * loading * inverseXi;
        return Math.log(1 + drift / room) - drift;
      },
    };
  };

  return (given, z) => (given.v < switchLevel ? exponential : quadratic)(given, z);
});
