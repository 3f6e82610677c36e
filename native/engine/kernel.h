// The contract between the engine and the kernels. It holds plain data only: an inline function
// here would be compiled for every instruction set, and the linker would keep any one of them.
#pragma once

#include <cstdint>

namespace pathwise {

// The samples that go through the program side by side. A register holds one number for each.
constexpr int kTileSize = 256;
// The most registers whose co-moments are kept together.
constexpr int kMaxGroupSize = 256;

// How many times as much as a float a coarse run rounds.
constexpr std::uint32_t kCoarsening = 512;

// How much a processor's AES instructions take at once.
enum class AesSupport : std::uint8_t { kNone, kBlocks, kVectors };

struct Tile {
  void* registers;
  const double* data;      // The program's constants and tables.
  const float* floatData;  // The same for kernels in floats.
  bool shadow;             // Whether doubles are to take the draws of floats.
  AesSupport aes;
  std::uint64_t seed;
  std::uint32_t stream;
  std::uint64_t index;  // Lane i is sample index * kTileSize + i.
  int begin, end;       // The lanes that count. Packs wholly past `end` may be left unwritten.
  double* moments;
  std::int64_t row;  // Where lane 0 stands in the input and the tables. It may be negative.
  const double* input;
  std::int64_t inputRows;
  double* const* tables;
  std::uint32_t tableWidth;
};

struct Instruction;
using Kernel = void (*)(const Instruction&, const Tile&);

// A result may share its register with an input, so a kernel reads a lane before it writes it.
struct Instruction {
  Kernel kernel;
  const std::int32_t* results;
  const std::int32_t* inputs;  // A register, or the complement of a constant's index.
  const double* data;
  std::uint32_t tag;  // A random dimension, a column, or an offset into the moments.
  std::int32_t inputCount;
  std::int32_t dataLength;
};

// What the decoder must check beyond the counts.
enum class Form : std::uint8_t {
  kFixed,
  kWeighted,    // Any number of registers, with a datum for each.
  kTable,       // Any amount of data, but some.
  kAccumulate,  // The registers of the group that the tag names.
  kLoad,        // The tag is a column of the input.
  kStore,       // The tag is table * tableWidth + column.
  kProducts,    // The tag is the first of the bare means, one for each register but the first.
  kScatter,     // Likewise, with one for each datum.
};

struct Operation {
  const char* name;
  Kernel kernel;
  int inputs;
  int results = 1;
  int data = 0;
  Form form = Form::kFixed;
};

// The first operations again, in floats, and the copies of a register into doubles, back, and into
// coarser floats.
struct Singles {
  const Operation* operations;
  int operationCount;
  Kernel widen, narrow, coarsen;
};

struct InstructionSet {
  const char* name;
  const Operation* operations;
  int operationCount;
  const Singles* singles;
};

}  // namespace pathwise
