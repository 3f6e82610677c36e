#include "engine/program.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/require.h"

namespace pathwise {
namespace {

constexpr std::uint32_t kMaxRegisters = 1 << 16;
constexpr std::uint32_t kMaxTables = 1 << 16;
constexpr std::int32_t kMaxGroupSize = 256;
constexpr std::size_t kMaxRecordSize = 1 << 22;
constexpr std::size_t kHeaderSize = 5;

bool within(std::int64_t index, std::size_t size) {
  return index >= 0 && static_cast<std::uint64_t>(index) < size;
}

std::span<const std::int32_t> take(std::span<const std::int32_t>& code, std::int64_t count) {
  require(within(count, code.size() + 1), "the code ends inside an instruction");
  const auto taken = code.first(count);
  code = code.subspan(count);
  return taken;
}

// A program guards against zero and infinity with numbers such as 1e-300, which must stay between.
float toFloat(double x) {
  if (x == 0 || !std::isfinite(x)) return static_cast<float>(x);
  return static_cast<float>(std::copysign(std::clamp(std::abs(x), 0x1p-100, 0x1p100), x));
}

}  // namespace

Program::Program(EncodedProgram encoded, const InstructionSet& set, Precision precision)
    : encoded_(std::move(encoded)) {
  require(encoded_.registers <= kMaxRegisters, "too many registers");
  require(encoded_.tables <= kMaxTables, "too many tables");
  require(encoded_.tables == 0 || encoded_.tableWidth > 0, "a table needs a column");
  layOutGroups();
  std::vector<bool> written(encoded_.registers);
  instructions_.reserve(encoded_.code.size() / (kHeaderSize + 1));
  const bool single = precision == Precision::kSingle;
  registerCount_ = single ? (encoded_.registers + 1) / 2 : encoded_.registers;
  for (std::span<const std::int32_t> code = encoded_.code; !code.empty();) {
    const int opcode = code[0];
    const Instruction instruction = decode(code, set, written);
    if (single)
      appendAmongFloats(instruction, opcode, set);
    else
      instructions_.push_back(instruction);
  }
  floatData_.resize(single ? encoded_.data.size() : 0);
  for (std::size_t i = 0; i < floatData_.size(); ++i) floatData_[i] = toFloat(encoded_.data[i]);
}

// An operation that floats lack works on copies in doubles, which lie after the floats' registers.
void Program::appendAmongFloats(Instruction instruction, int opcode, const InstructionSet& set) {
  const Singles& singles = *set.singles;
  if (opcode < singles.operationCount) {
    instruction.kernel = singles.operations[opcode].kernel;
    instructions_.push_back(instruction);
    return;
  }
  const auto copy = [&](Kernel kernel, const std::int32_t* from, const std::int32_t* to) {
    instructions_.push_back({kernel, to, from, nullptr, 0, 1, 0});
  };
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
      copy(singles.widen, instruction.inputs + i, &wide[i]);
  }
  const std::int32_t* narrow = std::exchange(instruction.results, wide.data() + inputs);
  instruction.inputs = wide.data();
  instructions_.push_back(instruction);
  for (int i = 0; i < results; ++i) copy(singles.narrow, &wide[inputs + i], narrow + i);
}

void Program::layOutGroups() {
  for (const std::int64_t size : encoded_.groups) {
    const bool bare = size < 0 && groupOffsets_.size() + 1 == encoded_.groups.size();
    require(bare || (size >= 1 && size <= kMaxGroupSize), "a group is empty or too large");
    groupOffsets_.push_back(recordSize_);
    recordSize_ += bare ? -size : size + size * (size + 1) / 2;
    require(recordSize_ <= kMaxRecordSize, "too many moments");
  }
}

Instruction Program::decode(std::span<const std::int32_t>& code, const InstructionSet& set,
                            std::vector<bool>& written) const {
  const auto header = take(code, kHeaderSize);
  require(within(header[0], set.operationCount), "unknown operation");
  const Operation& operation = set.operations[header[0]];
  const std::int64_t dataOffset = header[3];
  const std::int32_t dataLength = header[4];
  require(dataOffset >= 0 && dataLength >= 0 &&
              within(dataOffset + dataLength, encoded_.data.size() + 1),
          "data out of range");

  const auto results = take(code, operation.results);
  const auto inputs = take(code, header[2]);
  for (const std::int32_t input : inputs) {
    require(input < 0 ? within(~input, encoded_.data.size())
                      : within(input, written.size()) && written[input],
            "an input is out of range or was never written");
  }
  for (const std::int32_t result : results) {
    require(within(result, written.size()), "a result is out of range");
    written[result] = true;
  }

  Instruction instruction = {.kernel = operation.kernel,
                             .results = results.data(),
                             .inputs = inputs.data(),
                             .data = encoded_.data.data() + dataOffset,
                             .tag = static_cast<std::uint32_t>(header[1]),
                             .inputCount = header[2],
                             .dataLength = dataLength};
  checkForm(operation, instruction);
  return instruction;
}

void Program::placeAmongMeans(Instruction& instruction, std::int64_t count) const {
  require(!encoded_.groups.empty() && count >= 1 &&
              instruction.tag + count <= -std::int64_t{encoded_.groups.back()},
          "no such bare means");
  instruction.tag += groupOffsets_.back();
}

void Program::checkForm(const Operation& operation, Instruction& instruction) const {
  const std::span inputs(instruction.inputs, instruction.inputCount);
  const bool allRegisters =
      std::all_of(inputs.begin(), inputs.end(), [](int input) { return input >= 0; });
  int inputCount = operation.inputs;
  int dataLength = operation.data;
  switch (operation.form) {
    case Form::kFixed:
      break;
    case Form::kWeighted:
      require(allRegisters, "a weighted sum takes registers");
      inputCount = dataLength = instruction.inputCount;
      break;
    case Form::kTable:
      dataLength = std::max({instruction.dataLength, operation.data, 1});
      break;
    case Form::kAccumulate:
      require(allRegisters && instruction.tag < groupOffsets_.size(), "no such group of registers");
      inputCount = encoded_.groups[instruction.tag];
      instruction.tag = groupOffsets_[instruction.tag];
      break;
    case Form::kLoad:
      require(instruction.tag < encoded_.inputColumns, "no such input column");
      break;
    case Form::kStore:
      require(
          allRegisters && instruction.tag < std::uint64_t{encoded_.tables} * encoded_.tableWidth,
          "a store takes registers and a column of a table");
      require(instruction.tag % encoded_.tableWidth + inputs.size() <= encoded_.tableWidth,
              "a store runs past the end of its row");
      inputCount = instruction.inputCount;
      break;
    case Form::kProducts:
      require(allRegisters, "a product takes registers");
      inputCount = instruction.inputCount;
      placeAmongMeans(instruction, inputCount - 1);
      break;
    case Form::kScatter:
      require(allRegisters, "a scatter takes registers");
      dataLength = instruction.dataLength;
      placeAmongMeans(instruction, dataLength);
      break;
  }
  require(instruction.inputCount == inputCount, "wrong number of inputs");
  require(instruction.dataLength == dataLength, "wrong amount of data");
}

}  // namespace pathwise
