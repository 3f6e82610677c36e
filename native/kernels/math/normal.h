// The standard normal law. In doubles the relative error is within 2e-15 + 6e-17 z², in both tails.
//   Φ(-z) = exp(-z²/2) M(z), where M is the Mills ratio over √(2π).
//   Φ⁻¹(u) = (2u - 1) P(w) with w = -log(4u(1 - u)), the form of Giles, "Approximating the erfinv
//   function" (2011).
#pragma once

#include "kernels/math/exponential.h"
#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

// Φ(-z) exp(z²/2), for z >= -1.
inline Real scaledTail(const Real& z) {
  const Real inverse = 1.0 / (z + 6.0);
  return polynomial(coefficients::kMills, fma(inverse, -10.0, 1.0)) * inverse;
}

inline Real normalCdf(const Real& z) {
  const Real tail = scaledTail(abs(z)) * exp(-0.5 * z * z);
  return select(z > 0.0, 1.0 - tail, tail);
}

// The w of u and 1 - u. It stops where Φ⁻¹ is ∓9.2, at u = 2^-66, so 0 and 1 give finite answers.
inline Real quantileDepth(const Real& u, const Real& rest) {
  return minusLog(max(4.0 * u * rest, 0x1p-64));
}

// P(w)
inline Real quantileRatio(const Real& w) {
  const Real centre = polynomial(coefficients::kQuantileCentre, w - 3.125);
  const Mask inTail = w > 6.25;
  if (!any(inTail)) return centre;
  return select(inTail, polynomial(coefficients::kQuantileTail, logPositive(w) - 2.8125) * sqrt(w),
                centre);
}

inline Real normalQuantile(const Real& u) {
  return fma(u, 2.0, -1.0) * quantileRatio(quantileDepth(u, 1.0 - u));
}

// Φ⁻¹ across a tile, where `below(lane)` gives u and `above(lane)` 1 - u. The processor overlaps
// two short sweeps better than one long one.
template <typename Below, typename Above>
inline void fillQuantiles(Scalar* out, long end, Below below, Above above) {
  alignas(64) Scalar depths[kTileSize];
  for (long lane = 0; lane < end; lane += kLanes) {
    const Real u = below(lane);
    store(depths + lane, quantileDepth(u, above(lane)));
    store(out + lane, fma(u, 2.0, -1.0));
  }
  for (long lane = 0; lane < end; lane += kLanes) {
    store(out + lane, load(out + lane) * quantileRatio(load(depths + lane)));
  }
}

// A float of 1 stands for all the upper tail that rounds to it, and so for that tail's median, 5.5.
// Taken at its word it would be 9.2, far too often.
[[gnu::flatten]] inline void normalQuantiles(const Instruction& instruction, const Tile& tile) {
  const Input u(instruction, tile, 0);
  fillQuantiles(
      result(instruction, tile, 0), tile.end, [&](long lane) { return u[lane]; },
      [&](long lane) { return kSingle ? max(1.0 - u[lane], 0x1p-26) : 1.0 - u[lane]; });
}

}  // namespace PATHWISE_KERNELS
