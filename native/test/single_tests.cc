#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

#include "engine/instruction_sets.h"
#include "test/check.h"
#include "test/probe.h"

namespace pathwise::test {
namespace {

// Every way of doing AES that this processor has.
std::vector<AesSupport> aesChoices() {
  std::vector<AesSupport> all = {AesSupport::kNone, AesSupport::kBlocks, AesSupport::kVectors};
  all.resize(static_cast<int>(aesSupport()) + 1);
  return all;
}

// Salmon, Moraes, Dror and Shaw publish these with Random123.
void arsGivesKnownAnswers() {
  struct Known {
    std::uint64_t counter[2], key[2], answer[2];
  };
  constexpr Known kKnown[] = {
      {{0, 0}, {0, 0}, {0x506401ef'8d73ee19, 0x0cbe9c0d'13c2dbe4}},
      {{0x85a308d3'243f6a88, 0x03707344'13198a2e},
       {0x299f31d0'a4093822, 0xec4e6c89'082efa98},
       {0x8357ad74'a516e7d6, 0x8763fff3'5b59b3ec}},
      {{~0ULL, ~0ULL}, {~0ULL, 0}, {0x9f635551'bb3743b1, 0xa19478a9'ecbc87fc}}};
  for (const InstructionSet* set : availableInstructionSets()) {
    for (const AesSupport aes : aesChoices()) {
      for (Known known : kKnown) {
        probeOf(*set).singles->ars(aes, known.counter, known.key);
        check(std::ranges::equal(known.counter, known.answer), set->name);
      }
    }
  }
}

void tilesIgnoreHowAesIsDone() {
  Tile tile = {};
  tile.seed = 0x1f'edcb'a987'6543;
  tile.stream = 0xfedcba98;
  tile.index = 0x3'8765'4321;
  std::uint32_t expected[kTileSize], words[kTileSize];
  probeOf(*availableInstructionSets().back()).singles->fillWords(tile, 77, expected);
  for (const InstructionSet* set : availableInstructionSets()) {
    for (const AesSupport aes : aesChoices()) {
      tile.aes = aes;
      probeOf(*set).singles->fillWords(tile, 77, words);
      check(std::ranges::equal(words, expected), set->name);
    }
  }
}

// Each binade of u, down to the one word that gives the far end of the tail.
void shortNormalsAreAccurate() {
  std::mt19937 random;
  for (const InstructionSet* set : availableInstructionSets()) {
    float normals[2];
    for (int i = 0; i < 3200; ++i) {
      const std::uint32_t word = random() >> (1 + i % 31), bits = random();
      const double radius = std::sqrt(-2 * std::log((word + 0.5) * 0x1p-32));
      const double angle = (((bits >> 1) & 0x3fffff) + 0.5) * 0x1p-23 * std::numbers::pi;
      probeOf(*set).singles->toNormals(word, bits, normals);
      const double first = (bits & 1U << 31 ? -radius : radius) * std::cos(angle);
      const double second = (bits & 1U << 30 ? -radius : radius) * std::sin(angle);
      check(std::hypot(normals[0] - first, normals[1] - second) <= 4e-7 * radius, set->name);
    }
    for (const std::uint32_t sign : {0U, 1U << 31}) {
      probeOf(*set).singles->toNormals(0, sign, normals);
      check((sign != 0 ? -normals[0] : normals[0]) > 6.7, set->name);
    }
  }
}

const Suite kSuite = {
    {"ARS gives its known answers, with and without AES instructions", arsGivesKnownAnswers},
    {"a tile's words are the same however AES is done", tilesIgnoreHowAesIsDone},
    {"normals in floats are accurate, and reach 6.7 on both sides", shortNormalsAreAccurate}};

}  // namespace
}  // namespace pathwise::test
