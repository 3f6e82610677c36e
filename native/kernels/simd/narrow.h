// What the compiler's vector operators cannot say, 16 bytes wide. This is the baseline of any
// processor; with PATHWISE_NEON it fuses multiply-add, and so gives the bits of AVX2 and AVX-512.
#pragma once

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include "kernels/simd/format.h"

namespace PATHWISE_KERNELS::machine {

constexpr int kBytes = 16;
using Scalars = Scalar __attribute__((vector_size(kBytes)));
using Words = Word __attribute__((vector_size(kBytes)));
using Flags = Words;

// The vector whose lane i is lane(i).
template <typename Vector, typename Lane>
inline Vector byLane(Lane lane) {
  if constexpr (kSingle)
    return Vector{lane(0), lane(1), lane(2), lane(3)};
  else
    return Vector{lane(0), lane(1)};
}

inline Scalars fma(Scalars a, Scalars b, Scalars c) {
#if defined(PATHWISE_NEON) && defined(PATHWISE_SINGLE)
  return vfmaq_f32(c, a, b);
#elif defined(PATHWISE_NEON)
  return vfmaq_f64(c, a, b);
#else
  return a * b + c;
#endif
}

#if defined(PATHWISE_SINGLE)
inline Scalars sqrt(Scalars x) {
  return byLane<Scalars>([&](int i) { return __builtin_sqrtf(x[i]); });
}
inline Scalars floor(Scalars x) {
  return byLane<Scalars>([&](int i) { return __builtin_floorf(x[i]); });
}
inline Scalars toScalars(Words whole) { return __builtin_convertvector(whole, Scalars); }
#else
inline Scalars sqrt(Scalars x) { return Scalars{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])}; }
inline Scalars floor(Scalars x) { return Scalars{__builtin_floor(x[0]), __builtin_floor(x[1])}; }
inline Scalars toScalars(Words whole) {
  return Scalars(whole | Words(Scalars{} + kWhole)) - kWhole;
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
#endif

inline Scalars min(Scalars a, Scalars b) { return a < b ? a : b; }
inline Scalars max(Scalars a, Scalars b) { return a > b ? a : b; }
inline Flags less(Scalars a, Scalars b) { return Flags(a < b); }
inline Flags lessEqual(Scalars a, Scalars b) { return Flags(a <= b); }
inline Flags equal(Scalars a, Scalars b) { return Flags(a == b); }
inline Scalars select(Flags flags, Scalars a, Scalars b) {
  return Scalars((flags & Words(a)) | (~flags & Words(b)));
}
inline bool any(Flags flags) {
  using Halves = std::uint64_t __attribute__((vector_size(kBytes)));
  return (Halves(flags)[0] | Halves(flags)[1]) != 0;
}
inline Words widen(const std::uint32_t* from) {
  return byLane<Words>([&](int i) { return Word{from[i]}; });
}
inline Scalars gather(const Scalar* table, Words index) {
  return byLane<Scalars>([&](int i) { return table[index[i]]; });
}

}  // namespace PATHWISE_KERNELS::machine
