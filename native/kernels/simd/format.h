// The floating-point format of the kernels. They are compiled twice for each instruction set, each
// time into a namespace of their own: in doubles, and with PATHWISE_SINGLE in floats.
#pragma once

#include <cstdint>

#if defined(PATHWISE_SINGLE)
#define PATHWISE_KERNELS pathwise::PATHWISE_ISA::singles
#else
#define PATHWISE_KERNELS pathwise::PATHWISE_ISA::doubles
#endif

namespace PATHWISE_KERNELS {

#if defined(PATHWISE_SINGLE)
using Scalar = float;
using Word = std::uint32_t;
constexpr int kMantissaLength = 23;
constexpr int kExponentBias = 127;
constexpr double kSmallestNormal = 0x1p-126;
// Keeps a divisor from being zero, and is lost beside any number that matters.
constexpr double kTiny = 1e-30;
#else
using Scalar = double;
using Word = std::uint64_t;
constexpr int kMantissaLength = 52;
constexpr int kExponentBias = 1023;
constexpr double kSmallestNormal = 0x1p-1022;
constexpr double kTiny = 1e-300;
#endif

constexpr bool kSingle = sizeof(Scalar) == sizeof(float);
constexpr int kWordLength = 8 * sizeof(Word);
constexpr Word kSignBit = Word{1} << (kWordLength - 1);
constexpr Word kMantissaBits = (Word{1} << kMantissaLength) - 1;
constexpr Word kOneBits = Word{kExponentBias} << kMantissaLength;
constexpr double kInfinity = __builtin_inf();
constexpr double kNotANumber = __builtin_nan("");
// From here on the format holds whole numbers only.
constexpr double kWhole = kMantissaBits + 1;
// Adding this rounds to a whole number, and leaves that number in the low bits of the sum.
constexpr double kRounder = 1.5 * kWhole;

}  // namespace PATHWISE_KERNELS
