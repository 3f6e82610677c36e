// Heston's model by Andersen (2008): the quadratic-exponential step for the variance, and the
// trapezoid rule I = h (v + v')/2 for the log of the spot over its forward:
//   x' = x + B (v' - m)/ξ - C - (1 - ρ²) I/2 + √((1 - ρ²) I) Zs,   B = ρ (1 + κh/2) - ρ²ξh/4.
// C is linear in v, or with the martingale correction log E[exp(B (v' - m)/ξ)]. Weak order 1 is
// proved; the bias seen falls nearer h².
#pragma once

#include "kernels/program/operands.h"
#include "kernels/schemes/quadratic_exponential.h"

namespace pathwise::PATHWISE_ISA {

struct HestonTrapezoid {
  SquareRootMoments law;
  double loading;      // B
  double ownVariance;  // (1 - ρ²) h/2
  double compensatorSlope, compensatorLevel;
  double martingale;
};

inline Real linearCompensator(const HestonTrapezoid& step, const Real& v) {
  return fma(v, step.compensatorSlope, step.compensatorLevel);
}

// x' from x - C, v + v' and (v' - m)/ξ.
inline Real trapezoidSpot(const HestonTrapezoid& step, const Real& compensated, const Real& ends,
                          const Real& surprise, const Real& spotNormal) {
  const Real own = ends * step.ownVariance;
  return fma(sqrt(own), spotNormal, fma(own, -0.5, fma(surprise, step.loading, compensated)));
}

// The expectation is infinite for ρ > 0 and a long step. The linear compensator then stands in.
inline Real martingaleCompensator(const HestonTrapezoid& step, const QuadraticExponential& draw,
                                  const Real& linear) {
  const double exponent = step.loading * step.law.inverseXi;
  const Real drift = draw.mean * exponent;
  const Real load = select(draw.exponential, draw.scale * exponent,
                           draw.spread * (2 * step.loading * step.law.xi));
  const Real room = 1.0 - load;
  const Real ratio = select(draw.exponential, drift,
                            draw.spread * draw.centre * (2 * step.loading * step.loading)) /
                     room;
  const Real logarithm = logPositive(select(draw.exponential, 1.0 + ratio, room));
  const Real exact =
      select(draw.exponential, logarithm - drift, fma(load + logarithm, -0.5, ratio));
  return select(room > 0.0, exact, linear);
}

inline Pair hestonQe(const HestonTrapezoid* step, const Real& x, const Real& v,
                     const Real& varianceNormal, const Real& spotNormal) {
  const QuadraticExponential draw = quadraticExponential(step->law, v, varianceNormal);
  Real compensator = linearCompensator(*step, v);
  if (step->martingale != 0) compensator = martingaleCompensator(*step, draw, compensator);
  return {trapezoidSpot(*step, x - compensator, v + draw.next, draw.surprise, spotNormal),
          draw.next};
}

}  // namespace pathwise::PATHWISE_ISA
