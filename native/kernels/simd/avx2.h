// What the compiler's vector operators cannot say, for AVX2 with fused multiply-add.
#pragma once

#include <immintrin.h>

#include <cstdint>

namespace pathwise::PATHWISE_ISA::machine {

constexpr int kWidth = 4;
constexpr int kParts = 4;
using Doubles = double __attribute__((vector_size(32)));
using Words = std::uint64_t __attribute__((vector_size(32)));
using Flags = Words;

inline Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
inline Doubles sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
inline Doubles floor(Doubles x) { return _mm256_floor_pd(x); }
inline Doubles min(Doubles a, Doubles b) { return _mm256_min_pd(a, b); }
inline Doubles max(Doubles a, Doubles b) { return _mm256_max_pd(a, b); }
inline Flags less(Doubles a, Doubles b) { return Flags(a < b); }
inline Flags lessEqual(Doubles a, Doubles b) { return Flags(a <= b); }
inline Flags equal(Doubles a, Doubles b) { return Flags(a == b); }
inline Doubles select(Flags flags, Doubles a, Doubles b) {
  return _mm256_blendv_pd(b, a, Doubles(flags));
}
inline bool any(Flags flags) { return _mm256_movemask_pd(Doubles(flags)) != 0; }
inline Words multiplyLow(Words a, Words b) {
  return Words(_mm256_mul_epu32(__m256i(a), __m256i(b)));
}
inline Doubles gather(const double* table, Words index) {
  return Doubles{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

}  // namespace pathwise::PATHWISE_ISA::machine
