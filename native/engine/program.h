// A program, checked so that running it cannot touch memory that is not its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "engine/kernel.h"

namespace pathwise {

constexpr std::uint32_t kMaxRegisters = 1 << 16;

// As src/program/compile.ts writes it. Each instruction of `code` is
//   operation, tag, input count, data offset, data length, results..., inputs...
struct EncodedProgram {
  std::vector<std::int32_t> code;
  std::vector<double> data;
  std::vector<std::int32_t> groups;  // The size of each group of moments: see moments.h.
  std::uint32_t registers = 0;
  std::uint32_t inputColumns = 0;
  std::uint32_t tables = 0;
  std::uint32_t tableWidth = 0;
  double cost = 0;  // Roughly, nanoseconds for a sample. It only sizes the pieces of work.
};

// Floats have draws of their own. To measure their rounding, a shadow runs in doubles on those
// draws, and a coarse run rounds every constant and every result further.
enum class Precision : std::uint8_t { kDouble, kSingle, kShadow, kCoarse };

class Program {
 public:
  // Throws std::invalid_argument for anything out of bounds.
  Program(EncodedProgram encoded, const InstructionSet& set, Precision precision);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  [[nodiscard]] const EncodedProgram& encoded() const { return encoded_; }
  [[nodiscard]] std::span<const Instruction> instructions() const { return instructions_; }
  [[nodiscard]] const float* floatData() const { return floatData_.data(); }
  // The room that its registers take, in registers of doubles.
  [[nodiscard]] std::size_t registerCount() const { return registerCount_; }
  // The doubles in one record of moments: see engine/moments.h.
  [[nodiscard]] std::size_t recordSize() const { return recordSize_; }

 private:
  void layOutGroups();
  Instruction decode(std::span<const std::int32_t>& code, const InstructionSet& set,
                     std::vector<bool>& written) const;
  void placeAmongMeans(Instruction& instruction, std::int64_t count) const;
  void checkForm(const Operation& operation, Instruction& instruction) const;
  void narrowData(Precision precision);
  void appendAmongFloats(Instruction instruction, int opcode, const InstructionSet& set);
  void appendCopy(Kernel kernel, const std::int32_t* from, const std::int32_t* to);

  EncodedProgram encoded_;
  std::vector<Instruction> instructions_;
  std::vector<std::uint32_t> groupOffsets_;
  std::size_t recordSize_ = 1;
  std::size_t registerCount_ = 0;
  std::vector<float> floatData_;
  std::deque<std::vector<std::int32_t>> wideOperands_;
};

}  // namespace pathwise
