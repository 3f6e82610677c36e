// The kernels in 32-bit floats, for the instruction set that PATHWISE_ISA names.
#define PATHWISE_SINGLE
#include "kernels/operations.h"

namespace pathwise::PATHWISE_ISA {
namespace {

using namespace singles;

template <typename From, typename To>
void convert(const Instruction& instruction, const Tile& tile) {
  const From* __restrict from =
      static_cast<From*>(tile.registers) + long{instruction.inputs[0]} * kTileSize;
  To* __restrict to = static_cast<To*>(tile.registers) + long{instruction.results[0]} * kTileSize;
  for (int lane = 0; lane < kTileSize; ++lane) to[lane] = static_cast<To>(from[lane]);
}

Real coarsened(const Real& x) {
  const Real rounded = asReal((asBits(x) + kCoarsening / 2) & ~(kCoarsening - 1));
  return select(abs(x) < kInfinity, rounded, x);
}

}  // namespace

extern constinit const Singles kSingles = {kOperations, kOperationCount, convert<float, double>,
                                           convert<double, float>, Lanewise<coarsened>::run};

}  // namespace pathwise::PATHWISE_ISA
