// Per-sample values in and out of a program: the input has a column after another, and a table a
// row after another.
#pragma once

#include "kernels/program/operands.h"

namespace PATHWISE_KERNELS {

inline void loadColumn(const Instruction& instruction, const Tile& tile) {
  double* out = result(instruction, tile, 0);
  const double* column = tile.input + (instruction.tag * tile.inputRows + tile.row + tile.begin);
  if (tile.end - tile.begin < kTileSize) __builtin_memset(out, 0, kTileSize * sizeof(double));
  __builtin_memcpy(out + tile.begin, column, (tile.end - tile.begin) * sizeof(double));
}

// One cache line of a row. Written a column at a time, rows whose length is a multiple of 512 bytes
// would evict each other from the cache, and every line would be fetched eight times.
constexpr int kColumnsPerStore = 8;

template <int count>
inline void transpose(const std::int32_t* inputs, const Tile& tile, double* firstRow) {
  const double* columns[count];
  unrolled<count>([&](int i) { columns[i] = registerAt(tile, inputs[i]); });
  const long long width = tile.tableWidth;
  for (long long lane = tile.begin; lane < tile.end; ++lane) {
    double line[count];
    unrolled<count>([&](int i) { line[i] = columns[i][lane]; });
    __builtin_memcpy(firstRow + (lane - tile.begin) * width, line, sizeof(line));
  }
}

// The inputs go to neighbouring columns of one table.
[[gnu::flatten]] inline void storeColumn(const Instruction& instruction, const Tile& tile) {
  double* firstRow =
      tile.tables[instruction.tag / tile.tableWidth] +
      ((tile.row + tile.begin) * tile.tableWidth + instruction.tag % tile.tableWidth);
  int i = 0;
  for (; i + kColumnsPerStore <= instruction.inputCount; i += kColumnsPerStore) {
    transpose<kColumnsPerStore>(instruction.inputs + i, tile, firstRow + i);
  }
  for (; i < instruction.inputCount; ++i) transpose<1>(instruction.inputs + i, tile, firstRow + i);
}

}  // namespace PATHWISE_KERNELS
