// Heston's model by Andersen's (2008) truncated Gaussian step, v' = σ (r + Z)⁺, which matches the
// mean m and the variance s² of v' given v. r - m/s is a polynomial in log(m/s), and then
// σ = m/(φ(r) + r Φ(r)). The spot steps as in heston_trapezoid.h. Strong order ½, weak order 1.
#pragma once

#include "kernels/schemes/heston_trapezoid.h"

namespace PATHWISE_KERNELS {

struct HestonTg {
  HestonTrapezoid trapezoid;
  double positionSlope, positionLevel;  // From log(m/s) to the polynomial's interval, [-1, 1].
  double cut[20];
};

// Past this r the normal is never cut off, and its density could underflow.
constexpr double kFarthestCut = 20;
constexpr double kNormalPeak = 0.3989422804014327;  // φ(0)
constexpr long kPacks = kTileSize / kLanes;

// The step is one long chain, which the processor overlaps only if it is cut into short sweeps.
// These are what one sweep leaves for the next.
struct TruncatedGaussian {
  Real cut[kPacks];     // r
  Real bell[kPacks];    // exp(-r²/2)
  Real tail[kPacks];    // Φ(-|r|)
  Real excess[kPacks];  // E (r + Z)⁺ - r⁺
  Real scale[kPacks];   // σ

  TruncatedGaussian(const HestonTg& step, const Input& v) {
    const HestonTrapezoid& law = step.trapezoid;
    Real logRatio[kPacks];
    for (long i = 0; i < kPacks; ++i) {
      const Real deviation = sqrt(fma(v[i * kLanes], law.varianceSlope, law.varianceLevel));
      cut[i] = max(1e-300, law.mean(v[i * kLanes]) * law.inverseXi / (deviation + 1e-150));
    }
    for (long i = 0; i < kPacks; ++i) logRatio[i] = logPositive(cut[i]);
    for (long i = 0; i < kPacks; ++i) {
      const Real position = fma(logRatio[i], step.positionSlope, step.positionLevel);
      cut[i] = cut[i] + polynomial(step.cut, max(-1.0, min(1.0, position)));
    }
    for (long i = 0; i < kPacks; ++i) {
      const Real distance = min(abs(cut[i]), kFarthestCut);
      bell[i] = exp(-0.5 * distance * distance);
      tail[i] = bell[i] * scaledTail(distance);
      excess[i] = fma(bell[i], kNormalPeak, -(distance * tail[i]));
    }
    for (long i = 0; i < kPacks; ++i) {
      scale[i] = law.mean(v[i * kLanes]) / (max(0.0, cut[i]) + excess[i]);
    }
  }

  // E exp(a (r + Z)⁺) = Φ(-r) + exp(ar + a²/2) Φ(r + a)
  [[nodiscard]] Real expectation(long i, const Real& a) const {
    const Real r = min(cut[i], kFarthestCut);
    const Real whole = exp(a * fma(a, 0.5, r));
    const Real beyond = bell[i] * scaledTail(abs(r + a));
    return select(r < 0.0, 1.0 - tail[i], tail[i]) + select(r + a > 0.0, whole - beyond, beyond);
  }
};

[[gnu::flatten]] inline void hestonTg(const Instruction& instruction, const Tile& tile) {
  const auto step = parametersOf<HestonTg>(instruction);
  const HestonTrapezoid& trapezoid = step.trapezoid;
  const Input x(instruction, tile, 0);
  const Input v(instruction, tile, 1);
  const Input varianceNormal(instruction, tile, 2);
  const Input spotNormal(instruction, tile, 3);
  double* const results[] = {result(instruction, tile, 0), result(instruction, tile, 1)};

  const TruncatedGaussian law(step, v);
  const auto spread = [&](long i) { return law.scale[i] * trapezoid.inverseXi; };
  const auto lift = [&](long i) { return max(0.0, min(law.cut[i], kFarthestCut)); };
  Real compensator[kPacks];
  if (trapezoid.martingale != 0) {
    for (long i = 0; i < kPacks; ++i) {
      compensator[i] = law.expectation(i, spread(i) * trapezoid.loading);
    }
    for (long i = 0; i < kPacks; ++i) {
      compensator[i] =
          fma(spread(i) * -trapezoid.loading, lift(i) + law.excess[i], log(compensator[i]));
    }
  }

  for (long i = 0, lane = 0; lane < kTileSize; ++i, lane += kLanes) {
    const Real z = varianceNormal[lane];
    const Real next = law.scale[i] * max(0.0, law.cut[i] + z);
    const Real surprise = spread(i) * (max(min(0.0, law.cut[i]) + z, -lift(i)) - law.excess[i]);
    const Real start = x[lane] - (trapezoid.martingale != 0 ? compensator[i]
                                                            : trapezoid.linearCompensator(v[lane]));
    storeResults(results, lane,
                 Pair{trapezoid.spot(start, v[lane] + next, surprise, spotNormal[lane]), next});
  }
}

}  // namespace PATHWISE_KERNELS
