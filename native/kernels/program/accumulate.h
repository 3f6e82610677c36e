// The means and co-moments Σ (x - x̄)(y - ȳ) of a group of registers over one tile, which
// engine/moments.h folds into the running totals by Welford's (1962) method.
//
// Each register is measured from its first value, d = x - x₀, and the co-moment is Σ d e - Σd Σe/n.
// A constant then has exactly its own mean and no variance, and since x₀ is one of the n values,
// the subtraction cancels no more than log₂ n bits. Chan, Golub and LeVeque (1983).
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

// Σ lanes[first + stride k], added as a tree that halves the lanes in each round.
template <int first = 0, int stride = 1>
inline double sumOfLanes(machine::Scalars lanes) {
  if constexpr (stride == kWidth)
    return lanes[first];
  else
    return sumOfLanes<first, 2 * stride>(lanes) + sumOfLanes<first + stride, 2 * stride>(lanes);
}

// Σ term(lane) over the lanes that count, in an order that no vector width changes.
template <typename Term>
inline double sumOverTile(const Tile& tile, Term term) {
  constexpr int kColumns = 32;
  constexpr int kVectors = kColumns / kWidth;
  const bool whole = tile.end - tile.begin == kTileSize;
  machine::Scalars columns[kVectors];
  unrolled<kColumns / kLanes>([&](int pack) {
    Real sum = 0.0;
    for (int lane = pack * kLanes; whole && lane < kTileSize; lane += kColumns) {
      sum = sum + term(lane);
    }
    for (int lane = pack * kLanes; !whole && lane < tile.end; lane += kColumns) {
      const Real lanes = toReal(laneNumbers() + lane);
      sum = sum + select((lanes >= tile.begin) & (lanes < tile.end), term(lane), 0.0);
    }
    unrolled<kParts>([&](int i) { columns[pack * kParts + i] = sum.part[i]; });
  });
  unrolled<__builtin_ctz(kVectors)>([&](int round) {
    const int half = kVectors >> (round + 1);
    for (int i = 0; i < half; ++i) columns[i] += columns[i + half];
  });
  return sumOfLanes(columns[0]);
}

[[gnu::flatten]] inline void accumulate(const Instruction& instruction, const Tile& tile) {
  double* means = tile.moments + instruction.tag;
  double* comoment = means + instruction.inputCount;
  const double count = tile.end - tile.begin;
  double totals[kMaxGroupSize];
  for (int i = 0; i < instruction.inputCount; ++i) {
    const double* x = registerAt(tile, instruction.inputs[i]);
    const auto d = [x, origin = x[tile.begin]](int lane) { return load(x + lane) - origin; };
    totals[i] = sumOverTile(tile, d);
    means[i] = x[tile.begin] + totals[i] / count;
    for (int j = 0; j <= i; ++j) {
      const double* y = registerAt(tile, instruction.inputs[j]);
      const auto e = [y, origin = y[tile.begin]](int lane) { return load(y + lane) - origin; };
      const double products = j == i
                                  ? sumOverTile(tile, [&](int lane) { return d(lane) * d(lane); })
                                  : sumOverTile(tile, [&](int lane) { return d(lane) * e(lane); });
      const double centred = products - totals[i] * (totals[j] / count);
      // Squares that underflow could leave a variance below zero.
      *comoment++ = j == i && centred < 0 ? 0 : centred;
    }
  }
}

}  // namespace PATHWISE_KERNELS
