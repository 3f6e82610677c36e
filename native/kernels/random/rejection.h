// Rejection sampling across a tile. The first trial takes its two draws from the program, so that
// antithetic twins, strata and Sobol points reach most samples. The lanes that it rejects are
// packed together and tried again, each on a counter of its own: (sample, attempt, dimension,
// stream). No lane's result depends on which others were rejected, or on the vector width.
#pragma once

#include "kernels/math/normal.h"
#include "kernels/random/draws.h"

namespace PATHWISE_KERNELS {

// What a trial gives when it fails. The law must never be negative.
constexpr double kRejected = -1;
// Attempts 0 and 1 of a dimension belong to its plain draws.
constexpr std::uint64_t kFirstRetry = 2;
// A trial fails with probability 0.05 at most, so this many in a row never do.
constexpr std::uint64_t kMaxAttempts = 32;

// The lanes still to be drawn, with room for a last pack that is not full.
struct Pending {
  alignas(64) double parameters[kTileSize + kLanes];
  alignas(64) double lanes[kTileSize + kLanes];
  int count = 0;

  void keepIf(bool rejected, double lane, double parameter) {
    lanes[count] = lane;
    parameters[count] = parameter;
    count += static_cast<int>(rejected);
  }
};

inline Pair retryUniforms(const Tile& tile, std::uint32_t dimension, const Real& lanes,
                          std::uint64_t attempt) {
  const Bits sample = (asBits(lanes + 0x1p52) & kMantissaBits) + tile.index * kTileSize;
  const RandomBits bits =
      joined(philox(tile.seed, sample, (sample >> 32) | (attempt << 8), dimension, tile.stream));
  return {toUniform(bits.first), toUniform(bits.second)};
}

// The inputs are the law's parameter, a normal and a uniform.
template <Real (*trial)(const Real&, const Real&, const Real&)>
[[gnu::flatten]] inline void sampleByRejection(const Instruction& instruction, const Tile& tile) {
  const Input parameter(instruction, tile, 0);
  const Input normal(instruction, tile, 1);
  const Input uniform(instruction, tile, 2);
  double* out = result(instruction, tile, 0);
  alignas(64) double pack[kLanes];
  Pending pending;

  for (int lane = 0, end = tile.end; lane < end; lane += kLanes) {
    store(pack, parameter[lane]);
    const Real value = trial(load(pack), normal[lane], uniform[lane]);
    store(out + lane, value);
    if (!any(value == kRejected)) continue;
    for (int i = 0; i < kLanes; ++i) pending.keepIf(out[lane + i] == kRejected, lane + i, pack[i]);
  }

  for (std::uint64_t attempt = kFirstRetry; pending.count > 0 && attempt < kMaxAttempts;
       ++attempt) {
    const int count = pending.count;
    store(pending.parameters + count, 0.0);
    store(pending.lanes + count, 0.0);
    pending.count = 0;
    for (int at = 0; at < count; at += kLanes) {
      const Pair uniforms = retryUniforms(tile, instruction.tag, load(pending.lanes + at), attempt);
      store(pack,
            trial(load(pending.parameters + at), normalQuantile(uniforms.first), uniforms.second));
      for (int i = 0; i < kLanes && at + i < count; ++i) {
        const double lane = pending.lanes[at + i];
        out[static_cast<int>(lane)] = pack[i];
        pending.keepIf(pack[i] == kRejected, lane, pending.parameters[at + i]);
      }
    }
  }
}

}  // namespace PATHWISE_KERNELS
