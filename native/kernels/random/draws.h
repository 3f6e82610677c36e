// The draws of double precision, as pure functions of (seed, stream, sample, dimension, attempt).
//
// Of the 64 bits of a pair of normals, the top 2 choose the quadrant, 22 make the angle within it,
// and the low 40 make the radius, so that tails reach 7.5.
//
// One counter serves four samples of the same dimension, a quarter of a tile apart, so a path that
// needs one draw wastes none.
#pragma once

#include "kernels/random/philox.h"
#include "kernels/random/short_draws.h"

namespace PATHWISE_KERNELS {

constexpr long kQuarter = kTileSize / 4;

struct RandomBits {
  Bits first, second;
};

inline RandomBits joined(const Counter<Bits>& out) {
  return {(out.word[0] << 32) | (out.word[1] & 0xffffffff),
          (out.word[2] << 32) | (out.word[3] & 0xffffffff)};
}

// The bits of the lanes from `lane` on, which lies in the first quarter. A sampler that needs more
// than one draw for a dimension counts `attempt` up, to 2^24 at most.
inline RandomBits randomBits(const Tile& tile, std::uint32_t dimension, int lane,
                             std::uint32_t attempt) {
  const std::uint64_t first = tile.index * kQuarter;
  return joined(philox(tile.seed, laneNumbers() + (first + lane), (first >> 32) | (attempt << 8),
                       dimension, tile.stream));
}

// The middle of one of 2^52 equal cells of (0, 1).
inline Real toUniform(const Bits& bits) { return asReal((bits >> 12) | kOneBits) - (1 - 0x1p-53); }

inline Pair toNormals(const Bits& bits) {
  constexpr std::uint64_t kRadiusBits = (1ULL << 40) - 1;
  // Set under the exponent of 2^12, the last bit is worth 2^-40.
  const Real u = asReal((bits & kRadiusBits) | asBits(0x1p12)) - (0x1p12 - 0x1p-41);
  return boxMuller(u, bits >> 10, bits);
}

// From attempt 0.
[[gnu::flatten]] inline void drawNormals(const Instruction& instruction, const Tile& tile) {
  if (tile.shadow) return drawShortNormals(instruction, tile);
  double* out = result(instruction, tile, 0);
  // The bits wait in the output between two loops, each of which fits the machine's registers.
  for (int lane = 0; lane < kQuarter; lane += kLanes) {
    const RandomBits bits = randomBits(tile, instruction.tag, lane, 0);
    store(out + lane, asReal(bits.first));
    store(out + lane + kQuarter, asReal(bits.second));
  }
  for (int lane = 0; lane < 2 * kQuarter; lane += kLanes) {
    const Pair normals = toNormals(asBits(load(out + lane)));
    store(out + lane, normals.first);
    store(out + lane + 2 * kQuarter, normals.second);
  }
}

// Half of the tile from each of attempts 0 and 1.
[[gnu::flatten]] inline void drawUniforms(const Instruction& instruction, const Tile& tile) {
  if (tile.shadow) return drawShortUniforms(instruction, tile);
  double* out = result(instruction, tile, 0);
  for (int half = 0; half < 2; ++half, out += 2 * kQuarter) {
    for (int lane = 0; lane < kQuarter; lane += kLanes) {
      const RandomBits bits = randomBits(tile, instruction.tag, lane, half);
      store(out + lane, toUniform(bits.first));
      store(out + lane + kQuarter, toUniform(bits.second));
    }
  }
}

}  // namespace PATHWISE_KERNELS
