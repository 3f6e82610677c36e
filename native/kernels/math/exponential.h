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

// exp(x - k log 2)
inline Real reducedExp(const Real& x, const Real& k) {
  const Real r = fma(k, -kLog2Low, fma(k, -kLog2High, x));
  return fma(fma(polynomial(coefficients::kExponential, r), r, 1.0), r, 1.0);
}

inline Real exp(const Real& x) {
#if !defined(PATHWISE_AVX512)
  // Where the result is a normal number, adding to its exponent gives the same bits for less.
  if (all(abs(x) < 708.0)) {
    const Real rounded = fma(x, 1 / kLog2, kRounder);
    return asReal(asBits(reducedExp(x, rounded - kRounder)) + (asBits(rounded) << 52));
  }
#endif
  const Real clamped = min(710.0, max(-746.0, x));
  const Real k = fma(clamped, 1 / kLog2, kRounder) - kRounder;
  return scale(reducedExp(clamped, k), k);
}

// k, for a number that is exactly 2^k.
inline Real exponentOf(const Real& power) {
#if defined(PATHWISE_AVX512)
  return zip<Real>([](auto a) { return machine::exponent(a); }, power);
#else
  return asReal((asBits(power) >> 52) | asBits(0x1p52)) - (0x1p52 + 1023);
#endif
}

// -log(x), for 2^-1022 <= x < 2^1022. Anything else gives a number without meaning.
inline Real minusLog(const Real& x) {
  constexpr std::uint64_t kRootHalfBits = 0x3fe6a09e667f3bcd;
  const Real power = asReal((asBits(x) + (kOneBits - kRootHalfBits)) & ~kMantissaBits);
  const Real s = (power - x) / (power + x);
  const Real square = s * s;
  const Real series = s * fma(polynomial(coefficients::kLogarithm, square), square, 2.0);
  return fma(exponentOf(power), -kLog2, series);
}

inline Real logPositive(const Real& x) { return 0.0 - minusLog(x); }

inline Real log(const Real& x) {
  if (all((x >= 0x1p-1022) & (x < 0x1p1022))) return logPositive(x);
  const Real shift = select(x < 0x1p-1022, 54.0, select(x < 0x1p1022, 0.0, -54.0));
  const Real finite = logPositive(scale(x, shift)) - shift * kLog2;
  const Real outside = select(x == 0.0, -kInfinity, select(x < 0.0, kNotANumber, x));
  return select((x > 0.0) & (x < kInfinity), finite, outside);
}

}  // namespace pathwise::PATHWISE_ISA
