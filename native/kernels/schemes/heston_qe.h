// Heston's model by Andersen's (2008) quadratic-exponential step. With ψ = s²/m²:
//   ψ <= 1.5:  v' = (√c + √a Z)², where c = √(m² - s²/2) and a = m - c;
//   ψ > 1.5:   v' = β max(0, log((m/β) / Φ(-Z))), where β = m (ψ + 1)/2.
// Both branches rise with the same Z. The spot steps as in heston_trapezoid.h. Weak order 1, though
// the bias seen falls nearer h².
#pragma once

#include "kernels/schemes/heston_trapezoid.h"

namespace PATHWISE_KERNELS {

struct HestonQe {
  HestonTrapezoid trapezoid;
  double switchLevel;  // ψ > 1.5 where v is below this.
};

// `mixed` says whether any lane takes the exponential branch. The branches are woven together so
// that polynomials run while roots and divisions are awaited.
template <bool mixed, bool martingale>
inline Pair qeStep(const HestonQe* qe, const Real& x, const Real& v, const Real& z,
                   const Real& spotNormal) {
  const HestonTrapezoid& step = qe->trapezoid;
  // Below -1 the draw lands on the atom at zero, whose weight is at least Φ(-0.85).
  const Real held = max(z, -1.0);
  const Real tailVariable = 1.0 / (held + 6.0);
  const Real mean = step.mean(v);
  const Real halfVariance = fma(v, step.varianceSlope / 2, step.varianceLevel / 2);
  const Real scaledHalfVariance = halfVariance * (step.xi * step.xi);
  const Mask exponential = v < qe->switchLevel;
  const auto either = [&](const Real& ifExponential, const Real& ifQuadratic) {
    if constexpr (mixed) return select(exponential, ifExponential, ifQuadratic);
    return ifQuadratic;
  };

  // With c = 0 in the exponential branch, one division serves both.
  const Real centre = sqrt(either(0.0, max(0.0, mean * mean - scaledHalfVariance)));
  const Real inverse = 1.0 / (mean + centre + kTiny);
  const Real tail = polynomial(coefficients::kMills, fma(tailVariable, -10.0, 1.0)) * tailVariable;
  const Real spread = halfVariance * inverse;  // a/ξ²
  const Real odds = fma(scaledHalfVariance * inverse, inverse, 0.5);
  const Real scale = mean * odds;  // β
  const Real slope = sqrt(centre * spread);
  const Real excess = fma(0.5 * held, held, -logPositive(tail * odds));

  Real compensator = step.linearCompensator(v);
  if constexpr (martingale) {
    const double exponent = step.loading * step.inverseXi;
    const Real drift = mean * exponent;
    const Real load = either(scale * exponent, spread * (2 * step.loading * step.xi));
    const Real room = 1.0 - load;  // B is held low enough for this to be positive.
    const Real ratio = either(drift, spread * centre * (2 * step.loading * step.loading)) / room;
    const Real logarithm = logPositive(either(1.0 + ratio, room));
    compensator = either(logarithm - drift, fma(load + logarithm, -0.5, ratio));
  }

  const Real quadratic = fma(spread * step.xi, fma(z, z, -1.0), (z + z) * slope);
  const Real next = max(0.0, either(scale * excess, fma(quadratic, step.xi, mean)));
  const Real surprise = either((next - mean) * step.inverseXi, quadratic);
  return {step.spot(x - compensator, v + next, surprise, spotNormal), next};
}

template <bool mixed>
constexpr Kernel kQeKernels[] = {Lanewise<qeStep<mixed, false>>::run,
                                 Lanewise<qeStep<mixed, true>>::run};

// Deciding for the whole tile leaves loops with no branch, which keep their values in registers.
inline void hestonQe(const Instruction& instruction, const Tile& tile) {
  const auto qe = parametersOf<HestonQe>(instruction);
  const Input v(instruction, tile, 1);
  bool mixed = false;
  for (long lane = 0; lane < tile.end && !mixed; lane += kLanes) {
    mixed = any(v[lane] < qe.switchLevel);
  }
  const Kernel* kernels = mixed ? kQeKernels<true> : kQeKernels<false>;
  kernels[static_cast<int>(qe.trapezoid.martingale != 0)](instruction, tile);
}

}  // namespace PATHWISE_KERNELS
