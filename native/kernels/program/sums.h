// Means with no co-moments, which is how an adjoint program gives its thousands of derivatives.
// Each kernel adds its share to the record, so any number of them may serve one mean.
#pragma once

#include "kernels/program/accumulate.h"
#include "kernels/program/lookup.h"

namespace PATHWISE_KERNELS {

// The mean of the first register times each of the others.
[[gnu::flatten]] inline void meanProducts(const Instruction& instruction, const Tile& tile) {
  const double share = 1.0 / (tile.end - tile.begin);
  const double* x = registerAt(tile, instruction.inputs[0]);
  double* mean = tile.moments + instruction.tag;
  for (int i = 1; i < instruction.inputCount; ++i) {
    const double* y = registerAt(tile, instruction.inputs[i]);
    *mean++ += share * sumOverTile(tile, [&](int lane) { return load(x + lane) * load(y + lane); });
  }
}

// The transpose of `lookup`: each lane's value goes to the mean that its position names. Lanes
// collide, so this is a scalar loop. They take turns among a few copies of a short table, or each
// addition would wait for the one before.
[[gnu::flatten]] inline void scatter(const Instruction& instruction, const Tile& tile) {
  constexpr long kCopies = 4;
  constexpr long kShortTable = 64;
  const long length = instruction.dataLength;
  const double share = 1.0 / (tile.end - tile.begin);
  const double* positions = registerAt(tile, instruction.inputs[0]);
  const double* values = registerAt(tile, instruction.inputs[1]);
  double* means = tile.moments + instruction.tag;

  std::uint64_t cells[kTileSize];
  for (long lane = 0, end = tile.end; lane < end; lane += kLanes) {
    const Bits whole = placeIn(length, load(positions + lane));
    __builtin_memcpy(cells + lane, &whole, sizeof(whole));
  }
  if (length > kShortTable) {
    for (long lane = tile.begin; lane < tile.end; ++lane)
      means[cells[lane]] += share * values[lane];
    return;
  }
  double sums[kShortTable * kCopies];
  for (long i = 0; i < length * kCopies; ++i) sums[i] = 0;
  for (long lane = tile.begin; lane < tile.end; ++lane) {
    sums[cells[lane] * kCopies + (lane & (kCopies - 1))] += values[lane];
  }
  for (long i = 0; i < length; ++i) {
    const double* copies = sums + i * kCopies;
    means[i] += share * ((copies[0] + copies[1]) + (copies[2] + copies[3]));
  }
}

}  // namespace PATHWISE_KERNELS
