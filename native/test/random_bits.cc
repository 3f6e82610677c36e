// random_bits across|along
// Writes the generator's raw words for seed 0, without end, for `dieharder -g 200`. "across" is one
// dimension of sample after sample. "along" is 1,024 dimensions of a sample, then of the next.
#include <cstdint>
#include <cstdio>
#include <string_view>
#include <vector>

#include "engine/instruction_sets.h"
#include "test/probe.h"

int main(int count, char** arguments) {
  using namespace pathwise;
  const std::string_view order = count == 2 ? arguments[1] : "";
  if (order != "across" && order != "along") {
    std::fputs("usage: random_bits across|along\n", stderr);
    return 2;
  }
  const std::uint32_t dimensions = order == "along" ? 1024 : 1;
  const Probe& probe = probeOf(*availableInstructionSets()[0]);
  std::vector<std::uint64_t> block(dimensions * kWordsPerTile);
  for (Tile tile = {};; ++tile.index) {
    for (std::uint32_t dimension = 0; dimension < dimensions; ++dimension) {
      std::uint64_t words[kWordsPerTile];
      probe.fillWords(tile, dimension, words);
      for (int i = 0; i < kWordsPerTile; ++i) block[i * dimensions + dimension] = words[i];
    }
    if (std::fwrite(block.data(), sizeof(block[0]), block.size(), stdout) < block.size()) return 0;
  }
}
