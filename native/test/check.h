// As much of a test framework as these tests need, so that they cross-compile with nothing else.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

namespace pathwise::test {

struct Test {
  const char* name;
  void (*run)();
};

inline std::vector<Test> tests;
// Where write-cases.ts has written.
inline std::filesystem::path caseFolder;

struct Suite {
  Suite(std::initializer_list<Test> added) { tests.insert(tests.end(), added); }
};

inline void check(bool holds, const std::string& claim) {
  if (!holds) throw std::runtime_error("expected " + claim);
}

}  // namespace pathwise::test
