// The quantile of the Poisson law, found by adding its masses from 0 up. It takes about as many
// terms as the mean, so src/models/noise/poisson.ts keeps it for means up to 64.
#pragma once

#include "kernels/math/exponential.h"

namespace PATHWISE_KERNELS {

// A mean of 64 passes this count with probability 1e-24.
constexpr int kMaxPoissonCount = 160;

inline Real poissonSearch(const Real& mean, const Real& probability) {
  Real mass = exp(-mean);
  Real left = probability - mass;
  Real count = 0.0;
  for (int k = 1; k <= kMaxPoissonCount && any(left > 0.0); ++k) {
    count = select(left > 0.0, k, count);
    mass = mass * (abs(mean) * (1.0 / k));
    left = left - mass;
  }
  return count;
}

}  // namespace PATHWISE_KERNELS
