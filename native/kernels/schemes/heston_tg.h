// Heston's model by Andersen's (2008) truncated Gaussian step, v' = σ (r + Z)⁺, which matches the
// mean m and the variance s² of v' given v. r - m/s is a Chebyshev series in log(m/s), and then
// σ = m/(φ(r) + r Φ(r)). The spot steps as in heston_qe.h. Strong order ½, weak order 1.
#pragma once

#include "kernels/schemes/heston_qe.h"

namespace pathwise::PATHWISE_ISA {

constexpr int kCutTerms = 20;

struct HestonTg {
  HestonTrapezoid trapezoid;
  double positionSlope, positionLevel;  // From log(m/s) to the series' interval, [-1, 1].
  double cut[kCutTerms];
};

// Clenshaw's recurrence.
inline Real cutCorrection(const HestonTg& step, const Real& ratio) {
  const Real position = fma(logPositive(ratio), step.positionSlope, step.positionLevel);
  const Real twice = 2.0 * max(-1.0, min(1.0, position));
  Real near = step.cut[kCutTerms - 1];
  Real far = 0.0;
  unrolled<kCutTerms - 2>([&](int i) {
    const Real next = fma(twice, near, step.cut[kCutTerms - 2 - i] - far);
    far = near;
    near = next;
  });
  return fma(0.5 * twice, near, step.cut[0] - far);
}

inline Pair hestonTg(const HestonTg* step, const Real& x, const Real& v, const Real& varianceNormal,
                     const Real& spotNormal) {
  const HestonTrapezoid& trapezoid = step->trapezoid;
  const SquareRootMoments& law = trapezoid.law;
  const Real mean = fma(v, law.meanSlope, law.meanLevel);
  const Real deviation = sqrt(fma(v, law.varianceSlope, law.varianceLevel));
  const Real ratio = max(1e-300, mean * law.inverseXi / (deviation + 1e-150));
  const Real cut = ratio + cutCorrection(*step, ratio);

  // Past 20 the normal is never cut off, and its density could underflow.
  const Real held = min(cut, 20.0);
  const Real bell = exp(-0.5 * held * held);
  const Real tail = scaledTail(abs(held));
  const Real excess = bell * fma(abs(held), -tail, 0.3989422804014327);
  const Real scale = mean / (max(0.0, cut) + excess);
  const Real spread = scale * law.inverseXi;
  const Real lift = max(0.0, held);
  const Real surprise = spread * (max(min(0.0, cut) + varianceNormal, -lift) - excess);

  Real compensator = linearCompensator(trapezoid, v);
  if (trapezoid.martingale != 0) {
    // E exp(a (r + Z)⁺) = Φ(-r) + exp(ar + a²/2) Φ(r + a)
    const Real load = spread * trapezoid.loading;
    const Real tilted = held + load;
    const Real tiltedTail = bell * scaledTail(abs(tilted));
    const Real atom = select(held < 0.0, 1.0 - bell * tail, bell * tail);
    const Real whole = exp(load * fma(load, 0.5, held));
    const Real expectation = atom + select(tilted > 0.0, whole - tiltedTail, tiltedTail);
    compensator = fma(load, -(lift + excess), log(expectation));
  }
  const Real next = scale * max(0.0, cut + varianceNormal);
  return {trapezoidSpot(trapezoid, x - compensator, v + next, surprise, spotNormal), next};
}

}  // namespace pathwise::PATHWISE_ISA
