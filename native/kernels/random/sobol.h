// One coordinate of Sobol's sequence: point n is the exclusive or of the direction numbers at the
// set bits of n. Each (seed, stream, dimension) has its own nested scrambling (Owen 1995), done by
// a hash in which a bit depends only on those below it (Laine and Karras 2011, with Vegdahl's
// constants). The direction numbers therefore arrive with their bits reversed.
#pragma once

#include "kernels/program/operands.h"
#include "kernels/random/draws.h"

namespace pathwise::PATHWISE_ISA {

constexpr int kSobolBits = 32;

inline Bits scramble(Bits x, const Bits& offset, const Bits& multiplier) {
  x = x ^ multiplyLow(x, 0x3d20adea);
  x = multiplyLow(x + offset, multiplier);
  x = x ^ multiplyLow(x, 0x05526c56);
  return x ^ multiplyLow(x, 0x53a22864);
}

// Reverses the low 32 bits and clears the rest.
inline Bits reverse(Bits x) {
  constexpr std::uint64_t kMasks[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
  unrolled<5>([&](int i) { x = ((x >> (1 << i)) & kMasks[i]) | ((x & kMasks[i]) << (1 << i)); });
  return x;
}

// The data are the 32 direction numbers.
[[gnu::flatten]] inline void sobol(const Instruction& instruction, const Tile& tile) {
  const auto direction = [&](int bit) {
    return __builtin_bit_cast(std::uint64_t, instruction.data[bit] + 0x1p52);
  };
  const auto point = [&](std::uint32_t n) {
    std::uint64_t x = 0;
    for (; n != 0; n &= n - 1) x ^= direction(__builtin_ctz(n));
    return x;
  };
  // No pseudo-random draw has this counter: it stands for the last of 2^24 attempts.
  const Counter keys = philox({{0xffffffff, 0xffffffff, instruction.tag, tile.stream}}, tile.seed);

  Bits first = point(static_cast<std::uint32_t>(tile.index * kTileSize));
  unrolled<__builtin_ctz(kLanes)>([&](int bit) {
    first = first ^ ((Bits(0) - ((laneNumbers() >> bit) & 1)) & direction(bit));
  });

  double* out = result(instruction, tile, 0);
  for (int lane = 0, end = tile.end; lane < end; lane += kLanes) {
    const Bits digits = reverse(scramble(first ^ point(lane), keys.word[0], keys.word[1] | 1));
    store(out + lane, asReal((digits << 20) | kOneBits) - (1 - 0x1p-33));
  }
}

}  // namespace pathwise::PATHWISE_ISA
