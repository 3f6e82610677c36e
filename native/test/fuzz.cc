// Whatever the decoder accepts must run on every instruction set without a fault, and soon.
#include <stdexcept>

#include "engine/instruction_sets.h"
#include "test/case.h"

namespace pathwise::test {
namespace {

// Sizes that are valid and merely large would only use up the fuzzer's time.
void shrink(Case& what) {
  const auto cap = [](auto& size, unsigned most) { size = size < most ? size : most; };
  cap(what.batch.count, kTileSize + 2);
  cap(what.batch.replicates, 2);
  cap(what.program.inputColumns, 8);
  cap(what.program.tables, 16);
  cap(what.program.tableWidth, 32);
  cap(what.program.registers, 256);
  if (what.program.groups.size() > 8) what.program.groups.resize(8);
  what.batch.input.resize(what.batch.count * what.batch.replicates * what.program.inputColumns);
}

}  // namespace
}  // namespace pathwise::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace pathwise;
  test::Case what = test::readCase({bytes, size});
  test::shrink(what);
  try {
    for (const InstructionSet* set : availableInstructionSets()) test::Run(what, *set).finish();
  } catch (const std::invalid_argument&) {
    // Refusing is the decoder's job.
  }
  return 0;
}
