// What the compiler's vector operators cannot say, two doubles wide. This is the baseline of any
// processor; with PATHWISE_NEON it fuses multiply-add, and so gives the bits of AVX2 and AVX-512.
#pragma once

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include <cstdint>

namespace pathwise::PATHWISE_ISA::machine {

constexpr int kWidth = 2;
constexpr int kParts = 4;
using Doubles = double __attribute__((vector_size(16)));
using Words = std::uint64_t __attribute__((vector_size(16)));
using Flags = Words;

inline Doubles fma(Doubles a, Doubles b, Doubles c) {
#if defined(PATHWISE_NEON)
  return vfmaq_f64(c, a, b);
#else
  return a * b + c;
#endif
}

inline Words multiplyLow(Words a, Words b) {
#if defined(__SSE2__)
  return Words(_mm_mul_epu32(__m128i(a), __m128i(b)));
#elif defined(__aarch64__)
  return Words(vmull_u32(vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b))));
#else
  return (a & 0xffffffff) * (b & 0xffffffff);
#endif
}

inline Doubles sqrt(Doubles x) { return Doubles{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])}; }
inline Doubles floor(Doubles x) { return Doubles{__builtin_floor(x[0]), __builtin_floor(x[1])}; }
inline Doubles min(Doubles a, Doubles b) { return a < b ? a : b; }
inline Doubles max(Doubles a, Doubles b) { return a > b ? a : b; }
inline Flags less(Doubles a, Doubles b) { return Flags(a < b); }
inline Flags lessEqual(Doubles a, Doubles b) { return Flags(a <= b); }
inline Flags equal(Doubles a, Doubles b) { return Flags(a == b); }
inline Doubles select(Flags flags, Doubles a, Doubles b) {
  return Doubles((flags & Words(a)) | (~flags & Words(b)));
}
inline bool any(Flags flags) { return (flags[0] | flags[1]) != 0; }
inline Doubles gather(const double* table, Words index) {
  return Doubles{table[index[0]], table[index[1]]};
}

}  // namespace pathwise::PATHWISE_ISA::machine
