// c[0] + c[1] x + c[2] x² + ... by Horner's rule. A long polynomial is split into its even and odd
// terms, which halves the chain of dependent operations.
#pragma once

#include "kernels/math/coefficients.h"
#include "kernels/simd/pack.h"

namespace PATHWISE_KERNELS {

template <int terms>
inline Real polynomial(const double (&c)[terms], const Real& x) {
  if constexpr (terms >= 16 && terms % 2 == 0) {
    const Real square = x * x;
    Real even = c[terms - 2];
    Real odd = c[terms - 1];
    unrolled<terms / 2 - 1>([&](int i) {
      even = fma(even, square, c[terms - 4 - 2 * i]);
      odd = fma(odd, square, c[terms - 3 - 2 * i]);
    });
    return fma(odd, x, even);
  } else {
    Real sum = c[terms - 1];
    unrolled<terms - 1>([&](int i) { sum = fma(sum, x, c[terms - 2 - i]); });
    return sum;
  }
}

}  // namespace PATHWISE_KERNELS
