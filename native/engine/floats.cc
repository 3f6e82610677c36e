// How a program is laid out to run in floats.
#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/program.h"
#include "engine/require.h"

namespace pathwise {
namespace {

// A program guards against zero and infinity with numbers such as 1e-300, which must stay between.
float toFloat(double x) {
  if (x == 0 || !std::isfinite(x)) return static_cast<float>(x);
  return static_cast<float>(std::copysign(std::clamp(std::abs(x), 0x1p-100, 0x1p100), x));
}

float coarsened(float x) {
  const auto bits = (std::bit_cast<std::uint32_t>(x) + kCoarsening / 2) & ~(kCoarsening - 1);
  return std::isfinite(x) ? std::bit_cast<float>(bits) : x;
}

}  // namespace

void Program::narrowData(Precision precision) {
  registerCount_ = (encoded_.registers + 1) / 2;
  floatData_.reserve(encoded_.data.size());
  for (const double x : encoded_.data) {
    floatData_.push_back(precision == Precision::kCoarse ? coarsened(toFloat(x)) : toFloat(x));
  }
}

void Program::appendCopy(Kernel kernel, const std::int32_t* from, const std::int32_t* to) {
  instructions_.push_back({kernel, to, from, nullptr, 0, 1, 0});
}

// An operation that floats lack works on copies in doubles, which lie after the floats' registers.
void Program::appendAmongFloats(Instruction instruction, int opcode, const InstructionSet& set) {
  const Singles& singles = *set.singles;
  if (opcode < singles.operationCount) {
    instruction.kernel = singles.operations[opcode].kernel;
    instructions_.push_back(instruction);
    return;
  }
  const int inputs = instruction.inputCount;
  const int results = set.operations[opcode].results;
  std::vector<std::int32_t>& wide = wideOperands_.emplace_back(inputs + results);
  std::iota(wide.begin(), wide.end(), (encoded_.registers + 1) / 2);
  registerCount_ = std::max(registerCount_, (encoded_.registers + 1) / 2 + wide.size());
  require(registerCount_ <= kMaxRegisters, "too many registers");
  for (int i = 0; i < inputs; ++i) {
    if (instruction.inputs[i] < 0)
      wide[i] = instruction.inputs[i];
    else
      appendCopy(singles.widen, instruction.inputs + i, &wide[i]);
  }
  const std::int32_t* narrow = std::exchange(instruction.results, wide.data() + inputs);
  instruction.inputs = wide.data();
  instructions_.push_back(instruction);
  for (int i = 0; i < results; ++i) appendCopy(singles.narrow, &wide[inputs + i], narrow + i);
}

}  // namespace pathwise
