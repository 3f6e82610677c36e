// What the compiler's vector operators cannot say, for AVX2 with fused multiply-add.
#pragma once

#include <immintrin.h>

#include "kernels/simd/format.h"

namespace PATHWISE_KERNELS::machine {

constexpr int kBytes = 32;
using Scalars = Scalar __attribute__((vector_size(kBytes)));
using Words = Word __attribute__((vector_size(kBytes)));
using Flags = Words;

#if defined(PATHWISE_SINGLE)
inline Scalars fma(Scalars a, Scalars b, Scalars c) { return _mm256_fmadd_ps(a, b, c); }
inline Scalars sqrt(Scalars x) { return _mm256_sqrt_ps(x); }
inline Scalars floor(Scalars x) { return _mm256_floor_ps(x); }
inline Scalars min(Scalars a, Scalars b) { return _mm256_min_ps(a, b); }
inline Scalars max(Scalars a, Scalars b) { return _mm256_max_ps(a, b); }
inline Scalars select(Flags flags, Scalars a, Scalars b) {
  return _mm256_blendv_ps(b, a, Scalars(flags));
}
inline bool any(Flags flags) { return _mm256_movemask_ps(Scalars(flags)) != 0; }
inline Words widen(const std::uint32_t* from) {
  return Words(_mm256_loadu_si256((const __m256i*)from));
}
inline Scalars gather(const Scalar* table, Words index) {
  return _mm256_i32gather_ps(table, __m256i(index), sizeof(Scalar));
}
inline Scalars toScalars(Words whole) { return __builtin_convertvector(whole, Scalars); }
#else
inline Scalars fma(Scalars a, Scalars b, Scalars c) { return _mm256_fmadd_pd(a, b, c); }
inline Scalars sqrt(Scalars x) { return _mm256_sqrt_pd(x); }
inline Scalars floor(Scalars x) { return _mm256_floor_pd(x); }
inline Scalars min(Scalars a, Scalars b) { return _mm256_min_pd(a, b); }
inline Scalars max(Scalars a, Scalars b) { return _mm256_max_pd(a, b); }
inline Scalars select(Flags flags, Scalars a, Scalars b) {
  return _mm256_blendv_pd(b, a, Scalars(flags));
}
inline bool any(Flags flags) { return _mm256_movemask_pd(Scalars(flags)) != 0; }
inline Words widen(const std::uint32_t* from) {
  return Words(_mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i*)from)));
}
inline Scalars gather(const Scalar* table, Words index) {
  return Scalars{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}
inline Scalars toScalars(Words whole) {
  return Scalars(whole | Words(Scalars{} + kWhole)) - kWhole;
}
inline Words multiplyLow(Words a, Words b) {
  return Words(_mm256_mul_epu32(__m256i(a), __m256i(b)));
}
#endif

inline Flags less(Scalars a, Scalars b) { return Flags(a < b); }
inline Flags lessEqual(Scalars a, Scalars b) { return Flags(a <= b); }
inline Flags equal(Scalars a, Scalars b) { return Flags(a == b); }

}  // namespace PATHWISE_KERNELS::machine
