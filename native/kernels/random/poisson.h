// The Poisson law of any mean μ >= 0. A small mean inverts the distribution function term by term.
// A large one takes PTRS, from Hörmann, "The transformed rejection method for generating Poisson
// random variables" (1993). With n = k + 1 and Stirling's series s, the mass at k is
//   √(n/2π) exp(-(n log(n/μ) - n + μ) - s(n)) / μ,
// a form that keeps its digits when μ is huge.
#pragma once

#include "kernels/program/arithmetic.h"
#include "kernels/random/rejection.h"

namespace pathwise::PATHWISE_ISA {

constexpr double kLargePoissonMean = 16;
// A small mean passes this count with probability 1e-19.
constexpr int kMaxSmallCount = 64;
constexpr double kStirling[] = {1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680};

inline Real poissonByInversion(const Real& mean, const Real& uniform) {
  Real mass = exp(-mean);
  Real left = uniform - mass;
  Real count = 0.0;
  for (int k = 1; k <= kMaxSmallCount && any(left > 0.0); ++k) {
    count = select(left > 0.0, k, count);
    mass = mass * (mean * (1.0 / k));
    left = left - mass;
  }
  return count;
}

inline Real poissonByRejection(const Real& mean, const Real& position, const Real& height) {
  const Real b = fma(sqrt(mean), 2.53, 0.931);
  const Real centred = position - 0.5;
  const Real inverseEdge = 1.0 / (0.5 - abs(centred));
  const Real bend = fma(b, 0.02483, -0.059) * inverseEdge;
  const Real count = floor(fma(fma(bend, 2.0, b), centred, mean + 0.43));
  const Real hat = fma(b - 3.4, 1.1239, 1.1328) / ((b - 3.4) * fma(bend, inverseEdge, b));

  const Real n = count + 1.0;
  const Real inverse = 1.0 / n;
  const Real ratio = n / mean;
  const Real deviance = mean * fma(ratio, logPositive(ratio), 1.0 - ratio);
  const Real exponent = fma(polynomial(kStirling, inverse * inverse), inverse, deviance);
  const Real level = height * hat * mean * sqrt(inverse * (4 * kHalfPi));
  return select((count >= 0.0) & (level <= exp(-exponent)), count, kRejected);
}

[[gnu::noinline, gnu::flatten]] inline Real poissonTrial(const Real& mean, const Real& position,
                                                         const Real& height) {
  const Mask small = mean < kLargePoissonMean;
  const Mask large = (mean >= kLargePoissonMean) & (mean < kInfinity);
  Real count = mean;
  if (any(small)) {
    count = select(small, poissonByInversion(select(small, mean, 0.0), position), count);
  }
  if (any(large)) count = select(large, poissonByRejection(mean, position, height), count);
  return count;
}

constexpr Kernel poisson = sampleByRejection<poissonTrial, arithmetic::copy>;

}  // namespace pathwise::PATHWISE_ISA
