// The quantile of Heston's integrated variance over a step, by inverting its characteristic
// function, after Broadie and Kaya (2006). src/models/schemes/variance-integral.ts has the law of
// J:
//   log E exp(-pJ) = b (w₀ coth w₀ - w coth w) + α log((w/sinh w) (sinh w₀/w₀)),  w = √(w₀² + p).
// The distribution function is the Fourier series of Abate and Whitt (1995), damped by exp(-A) and
// summed with Euler's weights. Its period follows the point asked for, so a fixed number of terms
// serves a law of any skew, to 1e-7. Newton's method solves F = Φ(Z) for the logarithm of J.
#pragma once

#include "kernels/math/normal.h"
#include "kernels/math/trigonometry.h"
#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

constexpr int kFourierTerms = 32;
constexpr int kMaxNewtonSteps = 40;
constexpr double kDamping = 16;  // A
constexpr double kRootTwoPi = 2.5066282746310002;

struct VarianceIntegral {
  double rootSquared;          // w₀²
  double endsLevel;            // w₀ coth w₀
  double shapeLevel;           // log(2 sinh w₀/w₀)
  double meanEnds, meanShape;  // The mean of J for each unit of b and of α
  double varianceEnds, varianceShape;
  double tailScale;               // The right tail falls like exp(-J/tailScale).
  double weights[kFourierTerms];  // With the factor exp(p offset), which is ±exp(A/2).
};

struct Complex {
  Real re, im;
};

[[gnu::noinline, gnu::flatten]] inline Complex complexExp(const Real& re, const Real& im) {
  const Real radius = exp(re);
  return {radius * cos(im), radius * sin(im)};
}

// For an argument within 50° of the real axis, where Gregory's series serves for half the angle.
inline Complex complexLog(const Complex& z) {
  const Real modulus = sqrt(fma(z.re, z.re, z.im * z.im));
  const Real tangent = z.im / (modulus + z.re);
  const Real square = -(tangent * tangent);
  Real sum = 0.0;
  unrolled<22>([&](int i) { sum = fma(sum, square, 2.0 / (43 - 2 * i)); });
  return {logPositive(modulus), sum * tangent};
}

// log E exp(-pJ) for Re p > 0. With q = w/(1 - exp(-2w)), log(w/sinh w) = log(2q) - w. Since q
// stays near the real axis, this follows the logarithm continuously, however often sinh w winds.
inline Complex logTransform(const VarianceIntegral& law, const Real& ends, const Real& shape,
                            const Complex& p) {
  const Real re = p.re + law.rootSquared;
  const Real root = sqrt(0.5 * (sqrt(fma(re, re, p.im * p.im)) + re));
  const Complex w = {root, 0.5 * p.im / root};
  const Complex decay = complexExp(-2.0 * w.re, 2.0 * min(w.im, 400.0));
  const Real rest = 1.0 - decay.re;
  const Real inverse = 1.0 / fma(rest, rest, decay.im * decay.im);
  const Complex q = {fma(w.re, rest, w.im * decay.im) * inverse,
                     fma(w.im, rest, -(w.re * decay.im)) * inverse};
  const Complex logarithm = complexLog(q);
  return {fma(ends, fma(q.re, -2.0, w.re + law.endsLevel),
              shape * (logarithm.re - w.re + law.shapeLevel)),
          fma(ends, fma(q.im, -2.0, w.im), shape * (logarithm.im - w.im))};
}

// The distribution function at origin + offset, and its derivative by the logarithm of the offset.
inline Pair distribution(const VarianceIntegral& law, const Real& ends, const Real& shape,
                         const Real& origin, const Real& offset) {
  const Real inverse = 1.0 / offset;
  Pair sums = {0.0, 0.0};
  for (int k = 0; k < kFourierTerms; ++k) {
    const double re = kDamping / 2;
    const double im = 2 * kHalfPi * k;
    const Complex p = {inverse * re, inverse * im};
    const Complex exponent = logTransform(law, ends, shape, p);
    const Complex term = complexExp(fma(p.re, origin, exponent.re), fma(p.im, origin, exponent.im));
    const double weight = law.weights[k] / (re * re + im * im);
    sums = {fma(fma(term.re, re, term.im * im), weight, sums.first),
            fma(term.re, law.weights[k], sums.second)};
  }
  return sums;
}

inline Real varianceIntegral(const VarianceIntegral* law, const Real& ends, const Real& shape,
                             const Real& normal) {
  const Real mean = fma(ends, law->meanEnds, shape * law->meanShape);
  const Real deviation = sqrt(fma(ends, law->varianceEnds, shape * law->varianceShape));
  const Real variation = deviation / (mean + 1e-100);
  const Real logVariance = logPositive(fma(variation, variation, 1.0));
  // Further out, the series' own error would decide the quantile.
  const Real z = max(-5.5, min(5.5, normal));
  const Real lognormal = mean * exp(fma(sqrt(logVariance), z, -0.5 * logVariance));
  // A law this narrow is lognormal to more digits than its transform keeps.
  const Mask inverted = (variation > 1e-3) & (mean > 1e-30);

  // Less than 1e-11 of the law lies below the origin, and less than 2e-8 beyond either bound.
  const Real origin = max(0.0, fma(deviation, -7.0, mean));
  Real low = logPositive(min(deviation, mean / (200.0 * variation * variation)));
  Real high = logPositive(fma(deviation, 6.0, mean - origin + 18 * law->tailScale));
  Real position = max(low, min(high, logPositive(max(lognormal - origin, 1e-300))));

  Mask active = inverted;
  for (int i = 0; i < kMaxNewtonSteps && any(active); ++i) {
    const auto [probability, slope] = distribution(*law, ends, shape, origin, exp(position));
    const Real score = normalQuantile(probability);
    low = select(score < z, position, low);
    high = select(score < z, high, position);
    const Real shift = (z - score) * exp(-0.5 * score * score) / (slope * kRootTwoPi);
    const Mask trusted =
        (position + shift >= low) & (position + shift <= high) & (abs(score) < 6.0);
    const Real next = select(trusted, position + shift, 0.5 * (low + high));
    const Mask moved = abs(next - position) > 1e-6;
    position = select(active, next, position);
    active = active & moved;
  }
  return select(inverted, origin + exp(position), lognormal);
}

}  // namespace PATHWISE_KERNELS
