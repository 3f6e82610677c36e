// Zeroed memory for stored values. It is handed to JavaScript as it is, with no copy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace pathwise {

struct FreeTable {
  void operator()(double* table) const { std::free(table); }
};
using Table = std::unique_ptr<double[], FreeTable>;

inline Table allocateTable(std::size_t values) {
  Table table(static_cast<double*>(std::calloc(values, sizeof(double))));
  if (!table) throw std::bad_alloc();
#if defined(MADV_HUGEPAGE)
  // Faulting small pages in takes longer than computing what goes in them.
  constexpr std::size_t kHugePage = 1 << 21;
  void* start = table.get();
  std::size_t bytes = values * sizeof(double);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
  return table;
}

}  // namespace pathwise
