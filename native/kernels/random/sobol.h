// One coordinate of Sobol's sequence: point n is the exclusive or of the direction numbers at the
// set bits of n. Each (seed, stream, dimension) has its own nested scrambling (Owen 1995), done by
// a hash in which a bit depends only on those below it (Laine and Karras 2011, with Vegdahl's
// constants). The direction numbers therefore arrive with their bits reversed.
#pragma once

#include "kernels/math/normal.h"
#include "kernels/random/philox.h"
#include "kernels/random/short_draws.h"

namespace PATHWISE_KERNELS {

constexpr int kSobolBits = 32;
using Digits = std::uint32_t __attribute__((vector_size(machine::kBytes)));
constexpr int kDigitLanes = machine::kBytes / sizeof(std::uint32_t);

inline Digits scramble(Digits x, std::uint32_t offset, std::uint32_t multiplier) {
  x ^= x * 0x3d20adea;
  x = (x + offset) * multiplier;
  x ^= x * 0x05526c56;
  return x ^ (x * 0x53a22864);
}

#if defined(PATHWISE_AVX2)
// Each half of a byte is looked up reversed, in 7 instructions where the shifts below take 24.
inline Digits reverse(Digits x) {
  const auto shuffle = [](Digits table, Digits index) {
    return Digits(_mm256_shuffle_epi8(__m256i(table), __m256i(index)));
  };
  const auto twice = [](auto... words) {
    return Digits{std::uint32_t(words)..., std::uint32_t(words)...};
  };
  const Digits halves = twice(0x0c040800, 0x0e060a02, 0x0d050901, 0x0f070b03);
  const Digits bytes =
      shuffle(halves << 4, x & 0x0f0f0f0f) | shuffle(halves, (x >> 4) & 0x0f0f0f0f);
  return shuffle(bytes, twice(0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f));
}
#else
inline Digits reverse(Digits x) {
  const auto merge = [](std::uint32_t mask, Digits a, Digits b) { return b ^ ((a ^ b) & mask); };
  x = merge(0x55555555, x >> 1, x << 1);
  x = merge(0x33333333, x >> 2, x << 2);
  x = merge(0x0f0f0f0f, x >> 4, x << 4);
  return merge(0x00ff00ff, x << 8 | x >> 24, x >> 8 | x << 24);
}
#endif

// The data are the 32 direction numbers.
[[gnu::noinline, gnu::flatten]] inline void fillSobolWords(RandomWords& out,
                                                           const Instruction& instruction,
                                                           const Tile& tile) {
  const auto direction = [&](int bit) {
    return static_cast<std::uint32_t>(
        __builtin_bit_cast(std::uint64_t, instruction.data[bit] + 0x1p52));
  };
  // No pseudo-random draw has this counter: it stands for the last of 2^24 attempts.
  const auto keys = philox(tile.seed, ~0U, ~0U, instruction.tag, tile.stream);

  std::uint32_t first = 0;
  for (auto n = static_cast<std::uint32_t>(tile.index * kTileSize); n != 0; n &= n - 1) {
    first ^= direction(__builtin_ctz(n));
  }
  Digits lanes = {};
  unrolled<kDigitLanes>([&](int i) { lanes[i] = i; });
  Digits points = Digits{} + first;
  constexpr int kLaneBits = __builtin_ctz(kDigitLanes);
  unrolled<kLaneBits>([&](int bit) { points ^= -((lanes >> bit) & 1) & direction(bit); });

  // In the order of Gray's code, each vector of points is one direction number from the last. That
  // order finishes the first half of the tile first, which is all that a small job's replicate has.
  constexpr int kHalf = kTileSize / kDigitLanes / 2;
  const auto fill = [&](int i) {
    if (i > 0) points ^= direction(kLaneBits + __builtin_ctz(i));
    const Digits digits = reverse(scramble(points, keys.word[0], keys.word[1] | 1));
    __builtin_memcpy(out.words + (i ^ (i >> 1)) * kDigitLanes, &digits, sizeof(Digits));
  };
  static_assert(kTileSize / 2 % kLanes == 0);
  unrolled<kHalf>(fill);
  if (tile.end > kTileSize / 2) unrolled<kHalf>([&](int i) { fill(kHalf + i); });
}

[[gnu::flatten]] inline void sobol(const Instruction& instruction, const Tile& tile) {
  RandomWords points;
  fillSobolWords(points, instruction, tile);
  Scalar* out = result(instruction, tile, 0);
  for (long lane = 0, end = tile.end; lane < end; lane += kLanes) {
    store(out + lane, shortUniform(widen(points.words + lane)));
  }
}

// Φ⁻¹ of the point. Near 1 a float would lose the tail, so 1 - u is taken from the digits too.
[[gnu::flatten]] inline void sobolNormal(const Instruction& instruction, const Tile& tile) {
  RandomWords points;
  fillSobolWords(points, instruction, tile);
  const auto below = [&](long lane) { return cellOf(widen(points.words + lane)); };
  fillQuantiles(result(instruction, tile, 0), tile.end, below, [&](long lane) {
    return kSingle ? cellOf(widen(points.words + lane) ^ 0xffffffff) : 1.0 - below(lane);
  });
}

}  // namespace PATHWISE_KERNELS
