// Compiled once for each instruction set, as the kernels in floats are.
#define PATHWISE_SINGLE
#include "kernels/random/short_draws.h"
#include "test/probe.h"

namespace pathwise::PATHWISE_ISA {
namespace {

using namespace singles;

// The answer is read from the vector's last block.
template <typename Aes, typename Vector>
void arsBy(std::uint64_t (&halves)[2], const std::uint64_t (&key)[2]) {
  const auto counters = blocksOf<Vector>(halves[0], halves[1]);
  const auto keys = blocksOf<Vector>(key[0], key[1]);
  const Vector out = ars<Aes>(counters, keys);
  for (int i = 0; i < 2; ++i) halves[i] = out[sizeof(Vector) / sizeof(halves[0]) - 2 + i];
}

void probeArs(AesSupport aes, std::uint64_t (&halves)[2], const std::uint64_t (&key)[2]) {
  if (aes == AesSupport::kVectors) arsBy<AesInstructions, Blocks>(halves, key);
  if (aes == AesSupport::kBlocks) arsBy<AesInstructions, Block>(halves, key);
  if (aes == AesSupport::kNone) arsBy<AesTables, Block>(halves, key);
}

void probeNormals(std::uint32_t radius, std::uint32_t angle, float (&normals)[2]) {
  const Pair pair = shortNormals(radius, angle);
  normals[0] = pair.first.part[0][0];
  normals[1] = pair.second.part[0][0];
}

void fillWords(const Tile& tile, std::uint32_t dimension, std::uint32_t* words) {
  RandomWords random;
  fillRandomWords(random, tile, dimension);
  __builtin_memcpy(words, random.words, sizeof(random));
}

}  // namespace

extern constinit const SingleProbe kSingleProbe = {probeArs, probeNormals, fillWords};

}  // namespace pathwise::PATHWISE_ISA
