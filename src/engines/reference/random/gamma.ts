// The gamma law of unit scale and any shape a >= 0. Marsaglia and Tsang (2000) draw shape a + 1 as
// d (1 + t)³, with d = a + 2/3 and t = Z/√(9d), accepted when
//   log U < r = 3d (log(1 + t) - t + t²/2 - t³/3).
// A factor U'^(1/a) brings the shape down to a. Given acceptance, log U - r serves as log U'.
import { REJECTED, sampleByRejection } from './rejection.js';

export const gamma = sampleByRejection((shape, normal, uniform) => {
  const d = shape + 2 / 3;
  const base = 1 + normal / (3 * Math.sqrt(d));
  if (base <= 0) return REJECTED;
  // Taking t back from the rounded sum keeps the error of r near √d, not d, times the rounding.
  const t = base - 1;
  const slack = Math.log(uniform) - 3 * (d * (Math.log(base) - t * (1 - t * (1 / 2 - t / 3))));
  return slack >= 0 ? REJECTED : d * (base * base * base * Math.exp(slack / Math.abs(shape)));
});
