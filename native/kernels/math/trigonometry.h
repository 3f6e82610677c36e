// sin(x) and cos(x) from x = k π/2 + r with |r| <= π/4, and π/2 in three parts after Cody and Waite
// (1980). The error is 3e-16 up to |x| = 1e6, and no more than the rounding of x beyond.
#pragma once

#include "kernels/math/polynomial.h"

namespace PATHWISE_KERNELS {

constexpr double kHalfPi = 0x1.921fb54442d18p0;

// sin(x + quarters π/2). Past 1e12 too few digits of the angle are left, and the answer is NaN.
inline Real turnedSine(const Real& x, std::uint64_t quarters) {
  const Real rounded = fma(x, 1 / kHalfPi, kRounder);
  const Real k = rounded - kRounder;
  const Real r =
      fma(k, -0x1.3198a2e037073p-69, fma(k, -0x1.0b4611a6p-34, fma(k, -0x1.921fb544p0, x)));
  const Bits quadrant = asBits(rounded) + quarters;
  const Real turn = r * (1 / kHalfPi);
  const Real magnitude = select(toReal(quadrant & 1) == 0.0,
                                turn * polynomial(coefficients::kQuarterSine, turn * turn),
                                polynomial(coefficients::kQuarterCosine, turn * turn));
  return select(abs(x) <= 1e12, asReal(asBits(magnitude) ^ ((quadrant << 62) & kSignBit)),
                kNotANumber);
}

inline Real sin(const Real& x) { return turnedSine(x, 0); }
inline Real cos(const Real& x) { return turnedSine(x, 1); }

}  // namespace PATHWISE_KERNELS
