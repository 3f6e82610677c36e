// The kernels in 32-bit floats, for the instruction set that PATHWISE_ISA names.
#define PATHWISE_SINGLE
#include "kernels/operations.h"

namespace pathwise::PATHWISE_ISA {
namespace {

template <typename From, typename To>
void convert(const Instruction& instruction, const Tile& tile) {
  const From* __restrict from =
      static_cast<From*>(tile.registers) + long{instruction.inputs[0]} * kTileSize;
  To* __restrict to = static_cast<To*>(tile.registers) + long{instruction.results[0]} * kTileSize;
  for (int lane = 0; lane < kTileSize; ++lane) to[lane] = static_cast<To>(from[lane]);
}

}  // namespace

extern constinit const Singles kSingles = {singles::kOperations, singles::kOperationCount,
                                           convert<float, double>, convert<double, float>};

}  // namespace pathwise::PATHWISE_ISA
