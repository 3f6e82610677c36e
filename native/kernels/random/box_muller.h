// Two normals by the transform of Box and Muller (1958): √(-2 log u) (cos θ, sin θ).
#pragma once

#include "kernels/math/exponential.h"
#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

// `angle` holds θ within its quadrant in the top 22 bits of a mantissa, and the top 2 bits of
// `signs` choose the quadrant.
inline Pair boxMuller(const Real& u, const Bits& angle, const Bits& signs) {
  constexpr Word kAngleBits = ((Word{1} << 22) - 1) << (kMantissaLength - 22);
  const Real turn = asReal((angle & kAngleBits) | kOneBits) - (1.5 - 0x1p-23);
  const Real radius = sqrt(minusLog(u));
  // cos(x) ∓ sin(x) is √2 times the cosine and the sine of x + π/4, which supplies the radius's √2.
  const Real square = turn * turn;
  const Real cosine = polynomial(coefficients::kQuarterCosine, square);
  const Real sineRatio = polynomial(coefficients::kQuarterSine, square);
  return {asReal(asBits(radius * fma(-turn, sineRatio, cosine)) ^ (signs & kSignBit)),
          asReal(asBits(radius * fma(turn, sineRatio, cosine)) ^ ((signs + signs) & kSignBit))};
}

}  // namespace PATHWISE_KERNELS
