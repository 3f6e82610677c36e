// Compiled once for each instruction set, as the kernels are.
#include "test/probe.h"

#include "kernels/random/draws.h"

namespace pathwise::PATHWISE_ISA {
namespace {

using namespace doubles;

void probePhilox(std::uint32_t (&words)[4], std::uint64_t key) {
  const auto out = philox(key, Bits(words[0]), words[1], words[2], words[3]);
  for (int i = 0; i < 4; ++i) words[i] = out.word[i].part[kParts - 1][kWidth - 1];
}

void probeNormals(std::uint64_t bits, double (&normals)[2]) {
  const Pair pair = toNormals(bits);
  normals[0] = pair.first.part[0][0];
  normals[1] = pair.second.part[0][0];
}

[[gnu::flatten]] void fillWords(const Tile& tile, std::uint32_t dimension, std::uint64_t* words) {
  for (int lane = 0; lane < kQuarter; lane += kLanes) {
    const RandomBits bits = randomBits(tile, dimension, lane, 0);
    __builtin_memcpy(words + lane, &bits.first, sizeof(Bits));
    __builtin_memcpy(words + lane + kQuarter, &bits.second, sizeof(Bits));
  }
}

}  // namespace

extern const SingleProbe kSingleProbe;
extern constinit const Probe kProbe = {probePhilox, probeNormals, fillWords, &kSingleProbe};

}  // namespace pathwise::PATHWISE_ISA
