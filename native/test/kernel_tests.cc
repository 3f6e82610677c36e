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

// Salmon, Moraes, Dror and Shaw publish these with Random123.
void philoxGivesKnownAnswers() {
  struct Known {
    std::uint32_t counter[4];
    std::uint64_t key;
    std::uint32_t answer[4];
  };
  constexpr Known kKnown[] = {
      {{0, 0, 0, 0}, 0, {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}},
      {{~0U, ~0U, ~0U, ~0U}, ~0ULL, {0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}},
      {{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344},
       0x299f31d0'a4093822,
       {0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}}};
  for (const InstructionSet* set : availableInstructionSets()) {
    for (Known known : kKnown) {
      probeOf(*set).philox(known.counter, known.key);
      check(std::ranges::equal(known.counter, known.answer), set->name);
    }
  }
}

void checkNormals(const InstructionSet& set, std::uint64_t signs, std::uint64_t angleBits,
                  std::uint64_t radiusBits) {
  const long double radius = std::sqrt(-2 * std::log((radiusBits + 0.5L) * 0x1p-40L));
  const long double angle = (angleBits + 0.5L) * 0x1p-23L * std::numbers::pi_v<long double>;
  const long double truth[] = {(signs & 2 ? -radius : radius) * std::cos(angle),
                               (signs & 1 ? -radius : radius) * std::sin(angle)};
  double normals[2];
  probeOf(set).toNormals(signs << 62 | angleBits << 40 | radiusBits, normals);
  for (int i = 0; i < 2; ++i) {
    check(std::abs(normals[i] - truth[i]) <= 6e-16 * radius,
          std::to_string(truth[i]) + " to 6e-16 of the radius on " + set.name);
  }
}

// Each binade of u and of 1 - u, which chance alone would never reach.
void normalTransformIsAccurate() {
  constexpr std::uint64_t kLastRadius = (1ULL << 40) - 1;
  constexpr std::uint64_t kLastAngle = (1ULL << 22) - 1;
  std::mt19937_64 random;
  for (const InstructionSet* set : availableInstructionSets()) {
    for (int shift = 0; shift <= 40; ++shift) {
      for (int i = 0; i < 100; ++i) {
        const std::uint64_t radius = (random() & kLastRadius) >> shift;
        const std::uint64_t angle = i < 2 ? i * kLastAngle : random() & kLastAngle;
        checkNormals(*set, random() & 3, angle, radius);
        checkNormals(*set, random() & 3, angle, kLastRadius - radius);
      }
    }
  }
}

void tailsPassSeven() {
  for (const InstructionSet* set : availableInstructionSets()) {
    double right[2], left[2];
    probeOf(*set).toNormals(0, right);
    probeOf(*set).toNormals(1ULL << 63, left);
    check(right[0] > 7.5 && left[0] < -7.5, set->name);
  }
}

const Suite kSuite = {{"Philox gives its known answers", philoxGivesKnownAnswers},
                      {"the normal transform is accurate for any bits", normalTransformIsAccurate},
                      {"normals reach 7.5 on both sides", tailsPassSeven}};

}  // namespace
}  // namespace pathwise::test
