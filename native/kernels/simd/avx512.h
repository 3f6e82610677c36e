// What the compiler's vector operators cannot say, for AVX-512.
#pragma once

#include <immintrin.h>

#include <cstdint>

namespace pathwise::PATHWISE_ISA::machine {

constexpr int kWidth = 8;
constexpr int kParts = 4;
using Doubles = double __attribute__((vector_size(64)));
using Words = std::uint64_t __attribute__((vector_size(64)));
using Flags = __mmask8;

inline Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
inline Doubles sqrt(Doubles x) { return _mm512_maskz_sqrt_pd(0xff, x); }
inline Doubles floor(Doubles x) { return _mm512_maskz_roundscale_pd(0xff, x, _MM_FROUND_FLOOR); }
inline Doubles min(Doubles a, Doubles b) { return _mm512_maskz_min_pd(0xff, a, b); }
inline Doubles max(Doubles a, Doubles b) { return _mm512_maskz_max_pd(0xff, a, b); }
inline Doubles scale(Doubles x, Doubles power) { return _mm512_maskz_scalef_pd(0xff, x, power); }
inline Doubles exponent(Doubles x) { return _mm512_maskz_getexp_pd(0xff, x); }
inline Flags less(Doubles a, Doubles b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
inline Flags lessEqual(Doubles a, Doubles b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
inline Flags equal(Doubles a, Doubles b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
inline Doubles select(Flags flags, Doubles a, Doubles b) {
  return _mm512_mask_blend_pd(flags, b, a);
}
inline bool any(Flags flags) { return flags != 0; }
inline Words multiplyLow(Words a, Words b) {
  return Words(_mm512_maskz_mul_epu32(0xff, __m512i(a), __m512i(b)));
}
inline Doubles gather(const double* table, Words index) {
  return _mm512_mask_i64gather_pd(Doubles{}, 0xff, __m512i(index), table, sizeof(double));
}

}  // namespace pathwise::PATHWISE_ISA::machine
