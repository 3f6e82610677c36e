// The quantile at Φ(Z) of the gamma law of shape a, up to about 32. Newton's method solves
// Φ⁻¹(P) = Z, with the distribution function from its power series:
//   P = x^a exp(-x)/Γ(a + 1) · Σ x^n/((a + 1) … (a + n)).
// Φ⁻¹(P) is concave in x and convex in log x, so steps up in x and down in log x never overshoot.
#pragma once

#include "kernels/math/normal.h"

namespace PATHWISE_KERNELS {

constexpr int kMaxGammaTerms = 200;
constexpr int kMaxGammaSteps = 12;
constexpr double kStirling[] = {1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188};
constexpr double kLogRootTwoPi = 0.9189385332046728;

// log Γ(a + 1), by Stirling's series at a + 16.
inline Real logFactorial(const Real& a) {
  Real product = 1.0;
  for (int i = 1; i < 16; ++i) product = product * (a + i);
  const Real n = a + 16.0;
  const Real series = polynomial(kStirling, 1.0 / (n * n)) / n + kLogRootTwoPi;
  return fma(n - 0.5, logPositive(n), series - n) - logPositive(product);
}

// Terms too small to count leave the sum as it is, so a lane does not feel how long the others
// take.
inline Real gammaSeries(const Real& shape, const Real& x) {
  Real sum = 1.0;
  Real term = 1.0;
  for (int n = 1; n < kMaxGammaTerms && any(term > sum * 1e-18); ++n) {
    term = term * (x / (shape + n));
    sum = sum + term;
  }
  return sum;
}

inline Real gammaQuantile(const Real& shape, const Real& normal) {
  // Past 6, too few digits of 1 - P are left.
  const Real z = max(-8.0, min(6.0, normal));
  const Real logScale = logFactorial(shape);
  // The series' first term gives a lower bound, which is the answer where x is below the rounding.
  const Real least = (logPositive(normalCdf(z)) + logScale) / abs(shape);
  // Wilson and Hilferty's cube.
  const Real root = 1.0 + (3.0 * sqrt(shape) * z - 1.0) / (9.0 * shape);
  Real position = select(root > 0.0, max(least, logPositive(shape * root * root * root)), least);

  Mask active = position > -40.0;
  for (int i = 0; i < kMaxGammaSteps && any(active); ++i) {
    const Real x = select(active, exp(position), 0.0);
    const Real first = exp(fma(shape, position, -x) - logScale);
    const Real score = normalQuantile(first * gammaSeries(shape, x));
    const Real shift =
        (z - score) * exp(fma(-0.5 * score, score, -kLogRootTwoPi)) / (shape * first);
    position =
        select(active, position + select(shift > 0.0, logPositive(1.0 + shift), shift), position);
    active = active & (abs(shift) > 1e-6);
  }
  return exp(position);
}

}  // namespace PATHWISE_KERNELS
