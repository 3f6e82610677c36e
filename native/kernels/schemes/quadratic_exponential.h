// Andersen's quadratic-exponential step of a square-root process, which matches the mean m and the
// variance s² of v' given v. With ψ = s²/m²:
//   ψ <= 1.5:  v' = (√c + √a Z)², where c = √(m² - s²/2) and a = m - c;
//   ψ > 1.5:   v' = β max(0, log((m/β) / Φ(-Z))), where β = m (ψ + 1)/2.
// "Simple and efficient simulation of the Heston stochastic volatility model" (2008). Both branches
// rise with the same Z, and everything is kept per unit of ξ, so that a tiny ξ loses no digits.
#pragma once

#include "kernels/math/normal.h"

namespace pathwise::PATHWISE_ISA {

struct SquareRootMoments {
  double meanSlope, meanLevel;          // m = slope v + level
  double varianceSlope, varianceLevel;  // s²/ξ² likewise
  double xi, inverseXi;
};

struct QuadraticExponential {
  Real next;
  Real surprise;  // (v' - m)/ξ
  Real mean;
  Mask exponential;
  Real centre, spread;  // c and a/ξ², in the quadratic branch
  Real scale;           // β, in the exponential branch
};

inline QuadraticExponential quadraticExponential(const SquareRootMoments& law, const Real& v,
                                                 const Real& z) {
  const Real mean = fma(v, law.meanSlope, law.meanLevel);
  const Real halfVariance = fma(v, law.varianceSlope / 2, law.varianceLevel / 2);
  const Real scaledHalfVariance = halfVariance * (law.xi * law.xi);
  const Real meanSquared = mean * mean;
  const Mask exponential = scaledHalfVariance > 0.75 * meanSquared;

  // With c = 0 in the exponential branch, one division serves both.
  const Real centre = sqrt(select(exponential, 0.0, meanSquared - scaledHalfVariance));
  const Real inverse = 1.0 / (mean + centre + 1e-300);
  const Real spread = halfVariance * inverse;
  Real surprise = fma(spread * law.xi, fma(z, z, -1.0), (z + z) * sqrt(centre * spread));
  Real next = max(0.0, fma(surprise, law.xi, mean));
  Real scale = 0.0;

  if (any(exponential)) {
    const Real odds = fma(scaledHalfVariance * inverse, inverse, 0.5);
    // Below -1 the draw lands on the atom at zero, whose weight is at least Φ(-0.85).
    const Real held = max(z, -1.0);
    const Real excess = fma(0.5 * held, held, -logPositive(scaledTail(held) * odds));
    scale = mean * odds;
    next = select(exponential, scale * max(0.0, excess), next);
    surprise = select(exponential, (next - mean) * law.inverseXi, surprise);
  }
  return {next, surprise, mean, exponential, centre, spread, scale};
}

}  // namespace pathwise::PATHWISE_ISA
