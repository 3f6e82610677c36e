// Uniforms and normals as pure functions of (seed, stream, sample, dimension, attempt).
//
// Normals come from the transform of Box and Muller (1958), √(-2 log u) (cos θ, sin θ). Of a pair's
// 64 bits, the top 2 choose the quadrant, 22 make the angle within it, and the low 40 make u, so
// that tails reach 7.5.
//
// One counter serves four samples of the same dimension, a quarter of a tile apart, so a path that
// needs one draw wastes none.
#pragma once

#include "kernels/math/exponential.h"
#include "kernels/program/operands.h"
#include "kernels/random/philox.h"

namespace pathwise::PATHWISE_ISA {

constexpr long kQuarter = kTileSize / 4;

struct RandomBits {
  Bits first, second;
};

// The bits of the lanes from `lane` on, which lies in the first quarter. A sampler that needs more
// than one draw for a dimension counts `attempt` up, to 2^24 at most.
inline RandomBits randomBits(const Tile& tile, std::uint32_t dimension, int lane,
                             std::uint32_t attempt) {
  const std::uint64_t position = tile.index * kQuarter + lane;
  const Counter counter = {
      {laneNumbers() + position, (position >> 32) | (attempt << 8), dimension, tile.stream}};
  const Counter out = philox(counter, tile.seed);
  return {(out.word[0] << 32) | (out.word[1] & 0xffffffff),
          (out.word[2] << 32) | (out.word[3] & 0xffffffff)};
}

// The middle of one of 2^52 equal cells of (0, 1).
inline Real toUniform(const Bits& bits) { return asReal((bits >> 12) | kOneBits) - (1 - 0x1p-53); }

inline Pair toNormals(const Bits& bits) {
  constexpr std::uint64_t kRadiusBits = (1ULL << 40) - 1;
  constexpr std::uint64_t kAngleBits = ((1ULL << 22) - 1) << 30;
  // Set under the exponent of 2^12, the last bit is worth 2^-40.
  const Real u = asReal((bits & kRadiusBits) | asBits(0x1p12)) - (0x1p12 - 0x1p-41);
  const Real turn = asReal(((bits >> 10) & kAngleBits) | kOneBits) - (1.5 - 0x1p-23);
  const Real radius = sqrt(minusLog(u));
  // cos(x) ∓ sin(x) is √2 times the cosine and the sine of x + π/4, which supplies the radius's √2.
  const Real square = turn * turn;
  const Real cosine = polynomial(coefficients::kQuarterCosine, square);
  const Real sineRatio = polynomial(coefficients::kQuarterSine, square);
  return {asReal(asBits(radius * fma(-turn, sineRatio, cosine)) ^ (bits & kSignBit)),
          asReal(asBits(radius * fma(turn, sineRatio, cosine)) ^ ((bits + bits) & kSignBit))};
}

// Fills a whole tile's worth of doubles, from one attempt.
inline void fillNormals(double* out, const Tile& tile, std::uint32_t dimension,
                        std::uint32_t attempt) {
  // The bits wait in the output between two loops, each of which fits the machine's registers.
  for (int lane = 0; lane < kQuarter; lane += kLanes) {
    const RandomBits bits = randomBits(tile, dimension, lane, attempt);
    store(out + lane, asReal(bits.first));
    store(out + lane + kQuarter, asReal(bits.second));
  }
  for (int lane = 0; lane < 2 * kQuarter; lane += kLanes) {
    const Pair normals = toNormals(asBits(load(out + lane)));
    store(out + lane, normals.first);
    store(out + lane + 2 * kQuarter, normals.second);
  }
}

// Fills a whole tile's worth of doubles, from this attempt and the next.
inline void fillUniforms(double* out, const Tile& tile, std::uint32_t dimension,
                         std::uint32_t attempt) {
  for (int half = 0; half < 2; ++half, out += 2 * kQuarter) {
    for (int lane = 0; lane < kQuarter; lane += kLanes) {
      const RandomBits bits = randomBits(tile, dimension, lane, attempt + half);
      store(out + lane, toUniform(bits.first));
      store(out + lane + kQuarter, toUniform(bits.second));
    }
  }
}

[[gnu::flatten]] inline void normal(const Instruction& instruction, const Tile& tile) {
  fillNormals(result(instruction, tile, 0), tile, instruction.tag, 0);
}

[[gnu::flatten]] inline void uniform(const Instruction& instruction, const Tile& tile) {
  fillUniforms(result(instruction, tile, 0), tile, instruction.tag, 0);
}

}  // namespace pathwise::PATHWISE_ISA
