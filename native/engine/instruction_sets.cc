#include "engine/instruction_sets.h"

#include <stdexcept>

#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace pathwise {

namespace avx512 {
extern const InstructionSet kInstructionSet;
}
namespace avx2 {
extern const InstructionSet kInstructionSet;
}
namespace neon {
extern const InstructionSet kInstructionSet;
}
namespace baseline {
extern const InstructionSet kInstructionSet;
}

namespace {

#if defined(__x86_64__)
enum class Level { kBaseline, kAvx2, kAvx512 };

// Asks the processor itself: __builtin_cpu_supports needs a runtime that clang-cl does not link.
Level detectLevel() {
  unsigned a = 0, b = 0, c = 0, d = 0;
  constexpr unsigned kNeeded = bit_OSXSAVE | bit_AVX | bit_FMA;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || (c & kNeeded) != kNeeded) return Level::kBaseline;
  unsigned savedState = 0;
  __asm__ volatile("xgetbv" : "=a"(savedState), "=d"(d) : "c"(0));
  if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0) return Level::kBaseline;
  if ((savedState & 0x06) != 0x06 || (b & bit_AVX2) == 0) return Level::kBaseline;
  constexpr unsigned kWide = bit_AVX512F | bit_AVX512DQ;
  return (savedState & 0xe0) == 0xe0 && (b & kWide) == kWide ? Level::kAvx512 : Level::kAvx2;
}
#endif

AesSupport detectAes() {
#if defined(__x86_64__)
  unsigned a = 0, b = 0, c = 0, d = 0;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || (c & bit_AES) == 0) return AesSupport::kNone;
  const bool wide = __get_cpuid_count(7, 0, &a, &b, &c, &d) != 0 && (c & bit_VAES) != 0;
  return wide ? AesSupport::kVectors : AesSupport::kBlocks;
#elif defined(__aarch64__) && defined(__linux__)
  constexpr unsigned long kHasAes = 1 << 3;
  return (getauxval(AT_HWCAP) & kHasAes) != 0 ? AesSupport::kBlocks : AesSupport::kNone;
#elif defined(__aarch64__) && defined(__APPLE__)
  return AesSupport::kBlocks;
#else
  return AesSupport::kNone;
#endif
}

}  // namespace

AesSupport aesSupport() {
  static const AesSupport support = detectAes();
  return support;
}

std::vector<const InstructionSet*> availableInstructionSets() {
  std::vector<const InstructionSet*> sets;
#if defined(__x86_64__)
  static const Level level = detectLevel();
  if (level >= Level::kAvx512) sets.push_back(&avx512::kInstructionSet);
  if (level >= Level::kAvx2) sets.push_back(&avx2::kInstructionSet);
#elif defined(__aarch64__)
  sets.push_back(&neon::kInstructionSet);
#endif
  sets.push_back(&baseline::kInstructionSet);
  return sets;
}

const InstructionSet& instructionSetNamed(std::string_view name) {
  for (const InstructionSet* set : availableInstructionSets()) {
    if (name == set->name) return *set;
  }
  throw std::invalid_argument("this processor has no such instruction set");
}

}  // namespace pathwise
