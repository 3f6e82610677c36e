// The layers of the generators that no program can reach by themselves, for each instruction set.
#pragma once

#include <cstdint>

#include "engine/kernel.h"

namespace pathwise {

// The 64-bit words behind the normals of one dimension of a tile.
constexpr int kWordsPerTile = kTileSize / 2;

struct SingleProbe {
  void (*ars)(AesSupport aes, std::uint64_t (&halves)[2], const std::uint64_t (&key)[2]);
  void (*toNormals)(std::uint32_t radius, std::uint32_t angle, float (&normals)[2]);
  void (*fillWords)(const Tile& tile, std::uint32_t dimension, std::uint32_t* words);
};

struct Probe {
  void (*philox)(std::uint32_t (&words)[4], std::uint64_t key);
  void (*toNormals)(std::uint64_t bits, double (&normals)[2]);
  void (*fillWords)(const Tile& tile, std::uint32_t dimension, std::uint64_t* words);
  const SingleProbe* singles;
};

namespace avx512 {
extern const Probe kProbe;
}
namespace avx2 {
extern const Probe kProbe;
}
namespace neon {
extern const Probe kProbe;
}
namespace baseline {
extern const Probe kProbe;
}

static inline const Probe& probeOf(const InstructionSet& set) {
  const auto is = [&](const char* name) { return __builtin_strcmp(set.name, name) == 0; };
#if defined(__x86_64__)
  if (is("avx512")) return avx512::kProbe;
  if (is("avx2")) return avx2::kProbe;
#elif defined(__aarch64__)
  if (is("neon")) return neon::kProbe;
#endif
  return baseline::kProbe;
}

}  // namespace pathwise
