// What the compiler's vector operators cannot say, for AVX-512.
#pragma once

#include <immintrin.h>

#include "kernels/simd/format.h"

namespace PATHWISE_KERNELS::machine {

constexpr int kBytes = 64;
using Scalars = Scalar __attribute__((vector_size(kBytes)));
using Words = Word __attribute__((vector_size(kBytes)));

// The forms with a mask, since g++ 12 warns of the undefined vector that the others start from.
#if defined(PATHWISE_SINGLE)
using Flags = __mmask16;
constexpr Flags kAll = 0xffff;

inline Scalars fma(Scalars a, Scalars b, Scalars c) { return _mm512_fmadd_ps(a, b, c); }
inline Scalars sqrt(Scalars x) { return _mm512_maskz_sqrt_ps(kAll, x); }
inline Scalars floor(Scalars x) { return _mm512_maskz_roundscale_ps(kAll, x, _MM_FROUND_FLOOR); }
inline Scalars min(Scalars a, Scalars b) { return _mm512_maskz_min_ps(kAll, a, b); }
inline Scalars max(Scalars a, Scalars b) { return _mm512_maskz_max_ps(kAll, a, b); }
inline Scalars scale(Scalars x, Scalars power) { return _mm512_maskz_scalef_ps(kAll, x, power); }
inline Scalars exponent(Scalars x) { return _mm512_maskz_getexp_ps(kAll, x); }
inline Flags less(Scalars a, Scalars b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
inline Flags lessEqual(Scalars a, Scalars b) { return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ); }
inline Flags equal(Scalars a, Scalars b) { return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ); }
inline Scalars select(Flags flags, Scalars a, Scalars b) {
  return _mm512_mask_blend_ps(flags, b, a);
}
inline Words widen(const std::uint32_t* from) { return Words(_mm512_loadu_si512(from)); }
inline Scalars gather(const Scalar* table, Words index) {
  return _mm512_mask_i32gather_ps(Scalars{}, kAll, __m512i(index), table, sizeof(Scalar));
}
inline Scalars loadSome(Flags flags, const Scalar* from) {
  return _mm512_maskz_loadu_ps(flags, from);
}
inline Scalars permute(Scalars low, Scalars high, Words index) {
  return _mm512_permutex2var_ps(low, __m512i(index), high);
}
inline Flags shareBits(Words a, Words b) { return _mm512_test_epi32_mask(__m512i(a), __m512i(b)); }
#else
using Flags = __mmask8;
constexpr Flags kAll = 0xff;

inline Scalars fma(Scalars a, Scalars b, Scalars c) { return _mm512_fmadd_pd(a, b, c); }
inline Scalars sqrt(Scalars x) { return _mm512_maskz_sqrt_pd(kAll, x); }
inline Scalars floor(Scalars x) { return _mm512_maskz_roundscale_pd(kAll, x, _MM_FROUND_FLOOR); }
inline Scalars min(Scalars a, Scalars b) { return _mm512_maskz_min_pd(kAll, a, b); }
inline Scalars max(Scalars a, Scalars b) { return _mm512_maskz_max_pd(kAll, a, b); }
inline Scalars scale(Scalars x, Scalars power) { return _mm512_maskz_scalef_pd(kAll, x, power); }
inline Scalars exponent(Scalars x) { return _mm512_maskz_getexp_pd(kAll, x); }
inline Flags less(Scalars a, Scalars b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
inline Flags lessEqual(Scalars a, Scalars b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
inline Flags equal(Scalars a, Scalars b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
inline Scalars select(Flags flags, Scalars a, Scalars b) {
  return _mm512_mask_blend_pd(flags, b, a);
}
inline Words widen(const std::uint32_t* from) {
  return Words(_mm512_maskz_cvtepu32_epi64(kAll, _mm256_loadu_si256((const __m256i*)from)));
}
inline Scalars gather(const Scalar* table, Words index) {
  return _mm512_mask_i64gather_pd(Scalars{}, kAll, __m512i(index), table, sizeof(Scalar));
}
inline Scalars loadSome(Flags flags, const Scalar* from) {
  return _mm512_maskz_loadu_pd(flags, from);
}
inline Scalars permute(Scalars low, Scalars high, Words index) {
  return _mm512_permutex2var_pd(low, __m512i(index), high);
}
inline Flags shareBits(Words a, Words b) { return _mm512_test_epi64_mask(__m512i(a), __m512i(b)); }
inline Words multiplyLow(Words a, Words b) {
  return Words(_mm512_maskz_mul_epu32(kAll, __m512i(a), __m512i(b)));
}
#endif

inline bool any(Flags flags) { return flags != 0; }
inline Scalars toScalars(Words whole) { return __builtin_convertvector(whole, Scalars); }

}  // namespace PATHWISE_KERNELS::machine
