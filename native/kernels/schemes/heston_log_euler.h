// Euler's step for Heston's model, on the log of the spot over its forward:
//   x' = x - v⁺h/2 + √(v⁺h) (ρ Zv + √(1 - ρ²) Zs),   v' = v + κ(θ - v⁺)h + ξ √(v⁺h) Zv.
// Strong order ½, weak order 1. Lord, Koekkoek and van Dijk, "A comparison of biased simulation
// schemes for stochastic volatility models" (2010).
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

struct HestonLogEuler {
  double convexity;      // -h/2
  double sharedLoading;  // ρ √h
  double ownLoading;     // √((1 - ρ²) h)
  double inflow;         // κθh
  double reversion;      // -κh
  double volatility;     // ξ √h
  double negativeShare;  // What a negative v' is multiplied by: 1 keeps, 0 absorbs, -1 reflects.
};

inline Pair hestonLogEuler(const HestonLogEuler* step, const Real& x, const Real& v,
                           const Real& varianceNormal, const Real& spotNormal) {
  const Real positive = max(0.0, v);
  const Real deviation = sqrt(positive);
  const Real shock = fma(varianceNormal, step->sharedLoading, spotNormal * step->ownLoading);
  const Real next = fma(deviation, varianceNormal * step->volatility,
                        fma(positive, step->reversion, v + step->inflow));
  return {fma(deviation, shock, fma(positive, step->convexity, x)),
          max(next, next * step->negativeShare)};
}

}  // namespace PATHWISE_KERNELS
