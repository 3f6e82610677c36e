// Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
// (2011): ten rounds that turn a 128-bit counter and a 64-bit key into 128 random bits.
#pragma once

#include "kernels/simd/pack.h"

namespace PATHWISE_KERNELS {

// Four 32-bit words, each in the low half of a 64-bit lane. The high halves are never read.
template <typename Lanes>
struct Counter {
  Lanes word[4];
};

inline std::uint64_t multiplyLow(std::uint64_t a, std::uint64_t b) {
  return (a & 0xffffffff) * (b & 0xffffffff);
}

// Each word is Bits, or one number for all lanes. Those stay scalar for as many rounds as they can.
template <int rounds = 10, typename A, typename B, typename C, typename D>
inline auto philox(std::uint64_t key, const A& a, const B& b, const C& c, const D& d) {
  if constexpr (rounds == 0) {
    return Counter<A>{{a, b, c, d}};
  } else {
    const auto keyLow = static_cast<std::uint32_t>(key + (10 - rounds) * 0x9e3779b9ULL);
    const auto keyHigh = static_cast<std::uint32_t>((key >> 32) + (10 - rounds) * 0xbb67ae85ULL);
    const auto left = multiplyLow(a, 0xd2511f53);
    const auto right = multiplyLow(c, 0xcd9e8d57);
    return philox<rounds - 1>(key, (right >> 32) ^ (b ^ keyLow), right,
                              (left >> 32) ^ (d ^ keyHigh), left);
  }
}

}  // namespace PATHWISE_KERNELS
