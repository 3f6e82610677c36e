// Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
// (2011): ten rounds that turn a 128-bit counter and a 64-bit key into 128 random bits.
#pragma once

#include "kernels/simd/pack.h"

namespace pathwise::PATHWISE_ISA {

// Four 32-bit words, each in the low half of its lane. The high halves are never read.
struct Counter {
  Bits word[4];
};

inline Counter philox(Counter counter, std::uint64_t key) {
  auto keyLow = static_cast<std::uint32_t>(key);
  auto keyHigh = static_cast<std::uint32_t>(key >> 32);
  unrolled<10>([&](int) {
    const Bits left = multiplyLow(counter.word[0], 0xd2511f53);
    const Bits right = multiplyLow(counter.word[2], 0xcd9e8d57);
    counter = {{(right >> 32) ^ counter.word[1] ^ keyLow, right,
                (left >> 32) ^ counter.word[3] ^ keyHigh, left}};
    keyLow += 0x9e3779b9;
    keyHigh += 0xbb67ae85;
  });
  return counter;
}

}  // namespace pathwise::PATHWISE_ISA
