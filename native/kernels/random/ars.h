// ARS-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011):
// ten rounds of AES turn a 128-bit counter into 128 random bits, under keys that follow one another
// by a fixed addition. Five rounds pass the authors' tests, and their known answers are for ten.
#pragma once

#include "engine/kernel.h"
#include "kernels/random/aes.h"

namespace PATHWISE_KERNELS {

constexpr int kArsRounds = 10;
constexpr int kBlockBytes = sizeof(Block);

// Each block of the vector is {low + step i, high}, where i is its place.
template <typename Vector>
inline Vector blocksOf(std::uint64_t low, std::uint64_t high, std::uint64_t step = 0) {
  Vector lows = {}, places = {};
  unrolled<sizeof(Vector) / kBlockBytes>([&](int i) {
    lows[2 * i] = ~0ULL;
    places[2 * i] = i * step;
  });
  return ((lows & low) | (~lows & high)) + places;
}

template <typename Aes, typename Vector>
inline Vector ars(Vector counter, Vector key) {
  const auto increment = blocksOf<Vector>(0x9e3779b97f4a7c15, 0xbb67ae8584caa73b);
  Vector x = counter ^ key;
  unrolled<kArsRounds - 1>([&](int) { x = Aes::template round<false>(x, key += increment); });
  return Aes::template round<true>(x, key + increment);
}

// A word for each lane of a tile.
struct RandomWords {
  alignas(64) std::uint32_t words[kTileSize];
};

template <typename Aes, typename Vector>
inline void fillBy(RandomWords& out, const Tile& tile, std::uint32_t dimension) {
  constexpr int kWordsPerBlock = 4;
  constexpr int kBlocks = sizeof(Vector) / kBlockBytes;
  const auto key = blocksOf<Vector>(tile.seed, 0);
  auto counter = blocksOf<Vector>(tile.index * (kTileSize / kWordsPerBlock),
                                  std::uint64_t{tile.stream} << 32 | dimension, 1);
  for (int lane = 0; lane < kTileSize; lane += kBlocks * kWordsPerBlock) {
    const Vector random = ars<Aes>(counter, key);
    __builtin_memcpy(out.words + lane, &random, sizeof(Vector));
    counter += blocksOf<Vector>(kBlocks, 0);
  }
}

// The key is the seed. The counter of four neighbouring samples is a quarter of their number in 64
// bits, then the dimension and the stream.
[[gnu::noinline, gnu::flatten]] inline void fillRandomWords(RandomWords& out, const Tile& tile,
                                                            std::uint32_t dimension) {
  switch (tile.aes) {
    case AesSupport::kVectors:
      return fillBy<AesInstructions, Blocks>(out, tile, dimension);
    case AesSupport::kBlocks:
      return fillBy<AesInstructions, Block>(out, tile, dimension);
    case AesSupport::kNone:
      return fillBy<AesTables, Block>(out, tile, dimension);
  }
}

}  // namespace PATHWISE_KERNELS
