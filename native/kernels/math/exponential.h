// exp(x) = 2^k exp(r) with |r| <= log(2)/2, and log(x) = k log(2) + 2 atanh((m - 1)/(m + 1)) with
// x = 2^k m and √½ <= m < √2. Both are within 2 units in the last place. The split of log(2) is
// Cody and Waite's (1980): k times its high part is exact.
#pragma once

#include "kernels/math/polynomial.h"

namespace PATHWISE_KERNELS {

constexpr double kLog2 = 0x1.62e42fefa39efp-1;
constexpr double kLog2High = kSingle ? 0x1.62e4p-1 : 0x1.62e42feep-1;
constexpr double kLog2Low = kSingle ? 0x1.7f7d1cp-20 : 0x1.a39ef35793c76p-33;
// exp is a normal number within the first of these, and 0 or infinite past the others.
constexpr double kNormalRange = kSingle ? 86 : 708;
constexpr double kUnderflow = kSingle ? -105 : -746;
constexpr double kOverflow = kSingle ? 89 : 710;

// x 2^power for a whole power, rounded once even where the result is subnormal.
inline Real scale(const Real& x, const Real& power) {
#if defined(PATHWISE_AVX512)
  return zip<Real>([](auto a, auto b) { return machine::scale(a, b); }, x, power);
#else
  const Bits exponents = asBits(power + (kRounder + 2 * kExponentBias));
  const Bits half = exponents >> 1;
  return x * asReal(half << kMantissaLength) * asReal((exponents - half) << kMantissaLength);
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
  if (all(abs(x) < kNormalRange)) {
    const Real rounded = fma(x, 1 / kLog2, kRounder);
    return asReal(asBits(reducedExp(x, rounded - kRounder)) + (asBits(rounded) << kMantissaLength));
  }
#endif
  const Real clamped = min(kOverflow, max(kUnderflow, x));
  const Real k = fma(clamped, 1 / kLog2, kRounder) - kRounder;
  return scale(reducedExp(clamped, k), k);
}

// k, for a number that is exactly 2^k.
inline Real exponentOf(const Real& power) {
#if defined(PATHWISE_AVX512)
  return zip<Real>([](auto a) { return machine::exponent(a); }, power);
#else
  return asReal((asBits(power) >> kMantissaLength) | asBits(kWhole)) - (kWhole + kExponentBias);
#endif
}

// -log(x), for x and 1/x above kSmallestNormal. Anything else gives a number without meaning.
inline Real minusLog(const Real& x) {
  constexpr auto kRootHalfBits =
      __builtin_bit_cast(Word, static_cast<Scalar>(0x1.6a09e667f3bcdp-1));
  const Real power = asReal((asBits(x) + (kOneBits - kRootHalfBits)) & ~kMantissaBits);
  const Real s = (power - x) / (power + x);
  const Real square = s * s;
  const Real series = s * fma(polynomial(coefficients::kLogarithm, square), square, 2.0);
  return fma(exponentOf(power), -kLog2, series);
}

inline Real logPositive(const Real& x) { return 0.0 - minusLog(x); }

inline Real log(const Real& x) {
  constexpr double kLargest = 1 / kSmallestNormal;
  if (all((x >= kSmallestNormal) & (x < kLargest))) return logPositive(x);
  const Real shift = select(x < kSmallestNormal, 54.0, select(x < kLargest, 0.0, -54.0));
  const Real finite = logPositive(scale(x, shift)) - shift * kLog2;
  const Real outside = select(x == 0.0, -kInfinity, select(x < 0.0, kNotANumber, x));
  return select((x > 0.0) & (x < kInfinity), finite, outside);
}

}  // namespace PATHWISE_KERNELS
