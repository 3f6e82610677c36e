#include "engine/program.h"

#include <algorithm>
#include <utility>

#include "engine/require.h"

namespace pathwise {
namespace {

constexpr std::uint32_t kMaxTables = 1 << 16;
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

}  // namespace

Program::Program(EncodedProgram encoded, const InstructionSet& set, Precision precision)
    : encoded_(std::move(encoded)) {
  require(encoded_.registers <= kMaxRegisters, "too many registers");
  require(encoded_.tables <= kMaxTables, "too many tables");
  require(encoded_.tables == 0 || encoded_.tableWidth > 0, "a table needs a column");
  layOutGroups();
  std::vector<bool> written(encoded_.registers);
  instructions_.reserve(encoded_.code.size() / (kHeaderSize + 1));
  registerCount_ = encoded_.registers;
  const bool inFloats = precision == Precision::kSingle || precision == Precision::kCoarse;
  if (inFloats) narrowData(precision);
  for (std::span<const std::int32_t> code = encoded_.code; !code.empty();) {
    const int opcode = code[0];
    const Instruction instruction = decode(code, set, written);
    if (inFloats)
      appendAmongFloats(instruction, opcode, set);
    else
      instructions_.push_back(instruction);
    for (int i = 0; precision == Precision::kCoarse && i < set.operations[opcode].results; ++i) {
      appendCopy(set.singles->coarsen, instruction.results + i, instruction.results + i);
    }
  }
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
