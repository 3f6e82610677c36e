// Per-sample values in and out of a program: the input has a column after another, and a table a
// row after another.
#pragma once

#include "kernels/program/operands.h"

namespace pathwise::PATHWISE_ISA {

inline void loadColumn(const Instruction& instruction, const Tile& tile) {
  double* out = result(instruction, tile, 0);
  const double* column = tile.input + (instruction.tag * tile.inputRows + tile.row + tile.begin);
  if (tile.end - tile.begin < kTileSize) __builtin_memset(out, 0, kTileSize * sizeof(double));
  __builtin_memcpy(out + tile.begin, column, (tile.end - tile.begin) * sizeof(double));
}

inline void storeColumn(const Instruction& instruction, const Tile& tile) {
  const double* values = registerAt(tile, instruction.inputs[0]);
  double* table = tile.tables[instruction.tag / tile.tableWidth];
  const long long width = tile.tableWidth;
  const long long start = tile.row * width + instruction.tag % tile.tableWidth;
  for (int lane = tile.begin; lane < tile.end; ++lane) table[start + lane * width] = values[lane];
}

}  // namespace pathwise::PATHWISE_ISA
