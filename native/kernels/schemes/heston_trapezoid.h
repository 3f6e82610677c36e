// What Andersen's (2008) schemes share. Each draws v' with the right mean m and variance s² given
// v. The trapezoid rule I = h (v + v')/2 then moves the log of the spot over its forward:
//   x' = x + B (v' - m)/ξ - C - (1 - ρ²) I/2 + √((1 - ρ²) I) Zs,   B = ρ (1 + κh/2) - ρ²ξh/4.
// C is linear in v, or with the martingale correction log E[exp(B (v' - m)/ξ)]. Everything is kept
// per unit of ξ, so that a tiny ξ loses no digits.
// "Simple and efficient simulation of the Heston stochastic volatility model".
#pragma once

#include "kernels/math/normal.h"
#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

struct HestonTrapezoid {
  double meanSlope, meanLevel;          // m = slope v + level
  double varianceSlope, varianceLevel;  // s²/ξ² likewise
  double xi, inverseXi;
  double loading;      // B
  double ownVariance;  // (1 - ρ²) h/2
  double compensatorSlope, compensatorLevel;
  double martingale;

  [[nodiscard]] Real mean(const Real& v) const { return fma(v, meanSlope, meanLevel); }

  [[nodiscard]] Real linearCompensator(const Real& v) const {
    return fma(v, compensatorSlope, compensatorLevel);
  }

  // x' from x - C, v + v' and (v' - m)/ξ.
  [[nodiscard]] Real spot(const Real& compensated, const Real& ends, const Real& surprise,
                          const Real& normal) const {
    const Real own = ends * ownVariance;
    return fma(sqrt(own), normal, fma(own, -0.5, fma(surprise, loading, compensated)));
  }
};

}  // namespace PATHWISE_KERNELS
