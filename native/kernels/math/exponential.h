// exp(x) = 2^k exp(r) with |r| <= log(2)/2, and log(x) = k log(2) + 2 atanh((m - 1)/(m + 1)) with
// x = 2^k m and √½ <= m < √2. Both are within 2 units in the last place. The split of log(2) is
// Cody and Waite's (1980): k times its high part is exact.
#pragma once

#include "kernels/math/polynomial.h"

namespace pathwise::PATHWISE_ISA {

constexpr double kLog2 = 0x1.62e42fefa39efp-1;
constexpr double kLog2High = 0x1.62e42feep-1;
constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

// x 2^power for a whole power, rounded once even where the result is subnormal.
inline Real scale(const Real& x, const Real& power) {
#if defined(PATHWISE_AVX512)
  return zip<Real>([](auto a, auto b) { return machine::scale(a, b); }, x, power);
#else
  const Bits exponents = asBits(power + (kRounder + 2 * 1023));
  const Bits half = exponents >> 1;
  return x * asReal(half << 52) * asReal((exponents - half) << 52);
#endif
}

inline Real exp(const Real& x) {
  const Real clamped = min(710.0, max(-746.0, x));
  const Real k = fma(clamped, 1 / kLog2, kRounder) - kRounder;
  const Real r = fma(k, -kLog2Low, fma(k, -kLog2High, clamped));
  return scale(fma(fma(polynomial(coefficients::kExponential, r), r, 1.0), r, 1.0), k);
}

// For positive normal numbers. Anything else gives a finite number without meaning.
inline Real logPositive(const Real& x) {
  constexpr std::uint64_t kRootHalfBits = 0x3fe6a09e667f3bcd;
  const Bits shifted = asBits(x) + (kOneBits - kRootHalfBits);
  const Real k = asReal((shifted >> 52) | asBits(0x1p52)) - (0x1p52 + 1023);
  const Real m = asReal((shifted & kMantissaBits) + kRootHalfBits);
  const Real s = (m - 1.0) / (m + 1.0);
  const Real square = s * s;
  return fma(k, kLog2, s * fma(polynomial(coefficients::kLogarithm, square), square, 2.0));
}

inline Real log(const Real& x) {
  if (!any(!((x >= 0x1p-1022) & (x < kInfinity)))) return logPositive(x);
  const Mask subnormal = x < 0x1p-1022;
  const Real finite =
      logPositive(select(subnormal, x * 0x1p54, x)) - select(subnormal, 54 * kLog2, 0.0);
  const Real outside = select(x == 0.0, -kInfinity, select(x < 0.0, kNotANumber, x));
  return select((x > 0.0) & (x < kInfinity), finite, outside);
}

}  // namespace pathwise::PATHWISE_ISA
