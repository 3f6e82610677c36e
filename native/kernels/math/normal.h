// The standard normal law. The relative error is within 2e-15 + 6e-17 z², far into both tails.
//   Φ(-z) = exp(-z²/2) M(z), where M is the Mills ratio over √(2π).
//   Φ⁻¹(u) = (2u - 1) P(w) with w = -log(4u(1 - u)), the form of Giles, "Approximating the erfinv
//   function" (2011).
#pragma once

#include "kernels/math/exponential.h"

namespace pathwise::PATHWISE_ISA {

// Φ(-z) exp(z²/2), for z >= -1.
inline Real scaledTail(const Real& z) {
  const Real inverse = 1.0 / (z + 6.0);
  return polynomial(coefficients::kMills, fma(inverse, -10.0, 1.0)) * inverse;
}

inline Real normalCdf(const Real& z) {
  const Real tail = scaledTail(abs(z)) * exp(-0.5 * z * z);
  return select(z > 0.0, 1.0 - tail, tail);
}

// Φ⁻¹(u). It stops at ∓9.2, which u = 2^-66 reaches, so 0 and 1 give finite answers.
inline Real normalQuantile(const Real& u) {
  const Real w = minusLog(max(4.0 * u * (1.0 - u), 0x1p-64));
  Real ratio = polynomial(coefficients::kQuantileCentre, w - 3.125);
  const Mask inTail = w > 6.25;
  if (any(inTail)) {
    const Real tail = polynomial(coefficients::kQuantileTail, logPositive(w) - 2.8125) * sqrt(w);
    ratio = select(inTail, tail, ratio);
  }
  return fma(u, 2.0, -1.0) * ratio;
}

}  // namespace pathwise::PATHWISE_ISA
