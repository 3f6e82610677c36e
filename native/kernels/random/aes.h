// A round of AES (FIPS 197) on blocks of 16 bytes: shift the rows, substitute the bytes, mix the
// columns unless it is the last round, and add the key. Both forms here give the same bits.
#pragma once

#include "kernels/simd/pack.h"

namespace PATHWISE_KERNELS {

using Block = std::uint64_t __attribute__((vector_size(16)));
using Blocks = std::uint64_t __attribute__((vector_size(machine::kBytes)));

// By the processor's instructions. They are written in assembly, since a compiler that was allowed
// them could use them anywhere, and an instruction set does not imply them.
struct AesInstructions {
  template <bool last, typename Vector>
  static Vector round(Vector x, Vector key) {
#if defined(__AVX__)
    if constexpr (last)
      __asm__("vaesenclast %2, %1, %0" : "=x"(x) : "x"(x), "x"(key));
    else
      __asm__("vaesenc %2, %1, %0" : "=x"(x) : "x"(x), "x"(key));
#elif defined(__x86_64__)
    if constexpr (last)
      __asm__("aesenclast %1, %0" : "+x"(x) : "x"(key));
    else
      __asm__("aesenc %1, %0" : "+x"(x) : "x"(key));
#elif defined(__aarch64__)
    // Arm adds its key before the round, so it is given none.
    __asm__(".arch_extension aes\n aese %0.16b, %1.16b" : "+w"(x) : "w"(Vector{}));
    if constexpr (!last) __asm__(".arch_extension aes\n aesmc %0.16b, %0.16b" : "+w"(x));
    x ^= key;
#endif
    return x;
  }
};

// A byte times 2 in the field of 256 elements.
constexpr std::uint32_t doubled(std::uint32_t byte) { return (byte << 1) ^ ((byte >> 7) * 0x11b); }

// For each byte, the column that its substitute s is mixed into: 2s, s, s, 3s from the low end.
struct MixedSubstitutes {
  std::uint32_t columns[256] = {};

  // The powers of 3 run through the field, and those at i and 255 - i are each other's inverses.
  constexpr MixedSubstitutes() {
    std::uint32_t powers[256] = {1};
    for (int i = 1; i < 256; ++i) powers[i] = powers[i - 1] ^ doubled(powers[i - 1]);
    set(0, 0);
    for (int i = 0; i < 255; ++i) set(powers[i], powers[255 - i]);
  }

  constexpr void set(std::uint32_t byte, std::uint32_t inverse) {
    const std::uint32_t sum = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
    const std::uint32_t s = (sum ^ sum >> 8 ^ 0x63) & 0xff;
    columns[byte] = doubled(s) | s << 8 | s << 16 | (doubled(s) ^ s) << 24;
  }
};

// For a processor without them. Table lookups leave this a scalar loop.
struct AesTables {
  static constexpr MixedSubstitutes kMixed = {};

  template <bool last>
  static Block round(Block x, Block key) {
    using Columns = std::uint32_t __attribute__((vector_size(16)));
    const auto before = Columns(x);
    std::uint32_t after[4] = {};
    unrolled<16>([&](int i) {
      const int shift = 8 * (i % 4);
      const std::uint32_t mixed = kMixed.columns[(before[(i / 4 + i) % 4] >> shift) & 0xff];
      const std::uint32_t share = last ? (mixed >> 8) & 0xff : mixed;
      after[i / 4] ^= share << shift | share >> ((32 - shift) % 32);
    });
    return Block(Columns{after[0], after[1], after[2], after[3]}) ^ key;
  }
};

}  // namespace PATHWISE_KERNELS
