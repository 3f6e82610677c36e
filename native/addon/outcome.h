// The arrays that a task writes its results into. They are JavaScript's own from the start, so
// there is no copy, the collector knows their size, and they can be transferred to another thread.
#pragma once

#include <napi.h>

#include <cstddef>
#include <vector>

namespace pathwise {

class Outcome {
 public:
  explicit Outcome(Napi::Env env) : env_(env) {}

  // A Task::Allocate. Throws std::bad_alloc.
  double* allocate(std::size_t size);
  // { moments, tables }
  [[nodiscard]] Napi::Object toObject() const;

 private:
  Napi::Env env_;
  std::vector<Napi::Float64Array> arrays_;
};

}  // namespace pathwise
