#pragma once

#include <stdexcept>

namespace pathwise {

inline void require(bool holds, const char* problem) {
  if (!holds) throw std::invalid_argument(problem);
}

}  // namespace pathwise
