// tests CASE_FOLDER
#include <cstdio>
#include <exception>

#include "engine/instruction_sets.h"
#include "test/check.h"

int main(int count, char** arguments) {
  using namespace pathwise;
  if (count > 1) test::caseFolder = arguments[1];
  std::printf("Instruction sets:");
  for (const InstructionSet* set : availableInstructionSets()) std::printf(" %s", set->name);
  std::printf("\n");

  std::size_t failed = 0;
  for (const test::Test& test : test::tests) {
    try {
      test.run();
      std::printf("ok    %s\n", test.name);
    } catch (const std::exception& error) {
      std::printf("FAIL  %s: %s\n", test.name, error.what());
      ++failed;
    }
    std::fflush(stdout);
  }
  std::printf("native: %zu passed, %zu failed\n", test::tests.size() - failed, failed);
  return failed == 0 ? 0 : 1;
}
