// data[floor(position)], with the position held inside the data. NaN reads the first entry.
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

inline Bits placeIn(long length, const Real& position) {
  const Real held = min(max(position, 0.0), static_cast<double>(length - 1));
  return asBits(floor(held) + kWhole) & kMantissaBits;
}

#if defined(PATHWISE_AVX512)
// A table that fits so many vectors is read by permuting them, several times faster than a gather.
template <int vectors>
class ShortTable {
 public:
  static constexpr long kLength = vectors * kWidth;

  ShortTable(const Scalar* table, long length) {
    unrolled<vectors>([&](long i) {
      const long left = length - i * kWidth;
      const auto some = left < kWidth ? (1U << (left > 0 ? left : 0)) - 1 : machine::kAll;
      parts_[i] = machine::loadSome(some, table + (left > 0 ? i * kWidth : 0));
    });
  }

  Real operator[](const Bits& index) const {
    return zip<Real>([&](auto part) { return among<0, vectors>(part); }, index);
  }

 private:
  template <int first, int count>
  [[nodiscard]] machine::Scalars among(machine::Words index) const {
    if constexpr (count == 2) {
      return machine::permute(parts_[first], parts_[first + 1], index);
    } else {
      constexpr int kHalf = count / 2;
      return machine::select(machine::shareBits(index, machine::Words{} + kHalf * kWidth),
                             among<first + kHalf, kHalf>(index), among<first, kHalf>(index));
    }
  }

  machine::Scalars parts_[vectors];
};
#endif

template <int vectors = 2>
[[gnu::flatten]] inline void lookup(const Instruction& instruction, const Tile& tile) {
  const Scalar* table = constantsOf(tile) + (instruction.data - tile.data);
  const long length = instruction.dataLength;
#if defined(PATHWISE_AVX512)
  if constexpr (vectors <= 16) {
    if (length > ShortTable<vectors>::kLength) return lookup<2 * vectors>(instruction, tile);
    const ShortTable<vectors> held(table, length);
    return sweep<1>(instruction, tile, [&](const Real& at) { return held[placeIn(length, at)]; });
  }
#endif
  sweep<1>(instruction, tile, [&](const Real& at) { return gather(table, placeIn(length, at)); });
}

}  // namespace PATHWISE_KERNELS
