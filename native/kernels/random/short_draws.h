// The draws of single precision, 32 random bits each. Doubles can make them too, which is how the
// rounding of floats is measured.
//
// The first half of a tile's words give each pair of normals its radius, so that tails reach 6.7,
// and the second half its angle.
#pragma once

#include "kernels/random/ars.h"
#include "kernels/random/box_muller.h"

namespace PATHWISE_KERNELS {

// The middle of one of 2^32 equal cells of (0, 1). A float may round it up to 1.
inline Real cellOf(const Bits& word) { return fma(toReal(word), 0x1p-32, 0x1p-33); }

inline Real shortUniform(const Bits& word) {
  return kSingle ? min(cellOf(word), 1 - 0x1p-24) : cellOf(word);
}

inline Pair shortNormals(const Bits& radius, const Bits& angle) {
  return boxMuller(cellOf(radius), angle << (kMantissaLength - 23), angle << (kWordLength - 32));
}

[[gnu::flatten]] inline void drawShortNormals(const Instruction& instruction, const Tile& tile) {
  constexpr long kHalf = kTileSize / 2;
  RandomWords random;
  fillRandomWords(random, tile, instruction.tag);
  Scalar* out = result(instruction, tile, 0);
  for (long lane = 0; lane < kHalf; lane += kLanes) {
    const Pair normals =
        shortNormals(widen(random.words + lane), widen(random.words + kHalf + lane));
    store(out + lane, normals.first);
    store(out + kHalf + lane, normals.second);
  }
}

[[gnu::flatten]] inline void drawShortUniforms(const Instruction& instruction, const Tile& tile) {
  RandomWords random;
  fillRandomWords(random, tile, instruction.tag);
  Scalar* out = result(instruction, tile, 0);
  for (long lane = 0; lane < kTileSize; lane += kLanes) {
    store(out + lane, shortUniform(widen(random.words + lane)));
  }
}

}  // namespace PATHWISE_KERNELS
