// The arithmetic of programs. Truth is 1 and falsehood 0. As in JavaScript, a minimum or a maximum
// with NaN is NaN, so that a broken path cannot hide behind max(S - K, 0).
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS::arithmetic {

inline Real copy(const Real& x) { return x; }
inline Real add(const Real& a, const Real& b) { return a + b; }
inline Real subtract(const Real& a, const Real& b) { return a - b; }
inline Real multiply(const Real& a, const Real& b) { return a * b; }
inline Real divide(const Real& a, const Real& b) { return a / b; }
// NOLINTBEGIN(misc-redundant-expression): only NaN differs from itself.
inline Real minimum(const Real& a, const Real& b) { return select(a == a, min(a, b), a); }
inline Real maximum(const Real& a, const Real& b) { return select(a == a, max(a, b), a); }
// NOLINTEND(misc-redundant-expression)
inline Real less(const Real& a, const Real& b) { return select(a < b, 1.0, 0.0); }
inline Real lessEqual(const Real& a, const Real& b) { return select(a <= b, 1.0, 0.0); }
inline Real equal(const Real& a, const Real& b) { return select(a == b, 1.0, 0.0); }
inline Real choose(const Real& condition, const Real& a, const Real& b) {
  return select(condition == 0.0, b, a);
}

[[gnu::flatten]] inline void weightedSum(const Instruction& instruction, const Tile& tile) {
  const Scalar* weights = constantsOf(tile) + (instruction.data - tile.data);
  Scalar* out = result(instruction, tile, 0);
  for (int lane = 0, end = tile.end; lane < end; lane += kLanes) {
    Real sum = 0.0;
    for (int i = 0; i < instruction.inputCount; ++i) {
      sum = fma(load(registerAt(tile, instruction.inputs[i]) + lane), weights[i], sum);
    }
    store(out + lane, sum);
  }
}

}  // namespace PATHWISE_KERNELS::arithmetic
