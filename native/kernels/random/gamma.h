// The gamma law of unit scale and any shape a >= 0. Marsaglia and Tsang, "A simple method for
// generating gamma variables" (2000), draw shape a + 1 as d (1 + t)³, with d = a + 2/3 and
// t = Z/√(9d), accepted when
//   log U < r = 3d (log(1 + t) - t + t²/2 - t³/3).
// A factor U'^(1/a) brings the shape down to a. Given acceptance, log U - r serves as log U'.
#pragma once

#include "kernels/random/rejection.h"

namespace PATHWISE_KERNELS {

[[gnu::noinline, gnu::flatten]] inline Real gammaTrial(const Real& shape, const Real& normal,
                                                       const Real& uniform) {
  const Real d = shape + 2.0 / 3;
  const Real base = normal / (3.0 * sqrt(d)) + 1.0;
  // Taking t back from the rounded sum keeps the error of r near √d, not d, times the rounding.
  const Real t = base - 1.0;
  const Real excess = fma(fma(fma(t, -1.0 / 3, 0.5), t, -1.0), t, logPositive(base));
  const Real slack = fma(excess * d, -3.0, logPositive(uniform));
  const Real value = d * (base * base * base * exp(slack / abs(shape)));
  return select((base <= 0.0) | (slack >= 0.0), kRejected, value);
}

constexpr Kernel gamma = sampleByRejection<gammaTrial>;

}  // namespace PATHWISE_KERNELS
