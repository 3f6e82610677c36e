// Euler's step for Heston's model, on the log of the spot over its forward:
//   x' = x - v⁺h/2 + √(v⁺h) (ρ Zv + √(1 - ρ²) Zs),   v' = v + κ(θ - v⁺)h + ξ √(v⁺h) Zv.
// Strong order ½, weak order 1. Lord, Koekkoek and van Dijk (2010).
import { pairwise } from '../kernel.js';

export const hestonLogEuler = pairwise((data) => {
  const [convexity, sharedLoading, ownLoading, inflow, reversion, volatility, negativeShare] = data;
  return (x, v, varianceNormal, spotNormal) => {
    const positive = Math.max(0, v);
    const deviation = Math.sqrt(positive);
    const shock = varianceNormal * sharedLoading + spotNormal * ownLoading;
    const next = v + inflow + positive * reversion + deviation * volatility * varianceNormal;
    return [x + positive * convexity + deviation * shock, next < 0 ? next * negativeShare : next];
  };
});
