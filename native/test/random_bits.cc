// random_bits philox|ars across|along
// Writes a generator's raw words for seed 0, without end, for `dieharder -g 200`. "across" is one
// dimension of sample after sample. "along" is 1,024 dimensions of a sample, then of the next.
#include <cstdint>
#include <cstdio>
#include <string_view>
#include <vector>

#include "engine/instruction_sets.h"
#include "test/probe.h"

namespace pathwise {
namespace {

template <typename Word>
void write(void (*fill)(const Tile&, std::uint32_t, Word*), int count, std::uint32_t dimensions) {
  std::vector<Word> words(count), block(dimensions * count);
  Tile tile = {};
  for (tile.aes = aesSupport();; ++tile.index) {
    for (std::uint32_t dimension = 0; dimension < dimensions; ++dimension) {
      fill(tile, dimension, words.data());
      for (int i = 0; i < count; ++i) block[i * dimensions + dimension] = words[i];
    }
    if (std::fwrite(block.data(), sizeof(Word), block.size(), stdout) < block.size()) return;
  }
}

}  // namespace
}  // namespace pathwise

int main(int count, char** arguments) {
  using namespace pathwise;
  const std::string_view generator = count == 3 ? arguments[1] : "";
  const std::string_view order = count == 3 ? arguments[2] : "";
  if ((generator != "philox" && generator != "ars") || (order != "across" && order != "along")) {
    std::fputs("usage: random_bits philox|ars across|along\n", stderr);
    return 2;
  }
  const std::uint32_t dimensions = order == "along" ? 1024 : 1;
  const Probe& probe = probeOf(*availableInstructionSets()[0]);
  if (generator == "ars")
    write(probe.singles->fillWords, kTileSize, dimensions);
  else
    write(probe.fillWords, kWordsPerTile, dimensions);
}
