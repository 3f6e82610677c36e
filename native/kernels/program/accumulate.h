// The means and co-moments Σ (x - x̄)(y - ȳ) of a group of registers over one tile. This is
// Welford's (1962) method a tile at a time: deviations are summed, never raw squares, and
// engine/moments.h folds the tile into the running totals.
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

// Σ term(lane) over the lanes that count, in an order that no vector width changes.
template <typename Term>
inline double sumOverTile(const Tile& tile, Term term) {
  constexpr int kColumns = 32;
  const bool whole = tile.end - tile.begin == kTileSize;
  double columns[kColumns];
  for (int column = 0; column < kColumns; column += kLanes) {
    Real sum = 0.0;
    for (int lane = column; lane < kTileSize; lane += kColumns) {
      if (whole) {
        sum = sum + term(lane);
      } else if (lane < tile.end) {
        const Real lanes = toReal(laneNumbers() + lane);
        sum = sum + select((lanes >= tile.begin) & (lanes < tile.end), term(lane), 0.0);
      }
    }
    store(columns + column, sum);
  }
  unrolled<5>([&](int round) {
    const int half = kColumns >> (round + 1);
    for (int i = 0; i < half; ++i) columns[i] += columns[i + half];
  });
  return columns[0];
}

[[gnu::flatten]] inline void accumulate(const Instruction& instruction, const Tile& tile) {
  double* means = tile.moments + instruction.tag;
  double* comoment = means + instruction.inputCount;
  for (int i = 0; i < instruction.inputCount; ++i) {
    const double* x = registerAt(tile, instruction.inputs[i]);
    // Measured from one of its values, a constant has exactly its own mean and no variance.
    const double origin = x[tile.begin];
    const double total = sumOverTile(tile, [&](int lane) { return load(x + lane) - origin; });
    means[i] = origin + total / (tile.end - tile.begin);
    for (int j = 0; j <= i; ++j) {
      const double* y = registerAt(tile, instruction.inputs[j]);
      *comoment++ = sumOverTile(tile, [&](int lane) {
        return (load(x + lane) - means[i]) * (load(y + lane) - means[j]);
      });
    }
  }
}

}  // namespace PATHWISE_KERNELS
