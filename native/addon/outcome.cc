#include "addon/outcome.h"

#include <cstdint>
#include <memory>
#include <new>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace pathwise {
namespace {

constexpr std::size_t kHugePage = 1 << 21;

// Faulting small pages in takes longer than computing what goes in them.
void preferHugePages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

// Node-API aborts the process when it cannot allocate an array, where the constructor only throws.
Napi::Float64Array newLargeArray(Napi::Env env, std::size_t size) {
  try {
    const auto constructor = Napi::Float64Array::New(env, 0).Get("constructor");
    const auto length = Napi::Number::New(env, static_cast<double>(size));
    const auto array = constructor.As<Napi::Function>().New({length}).As<Napi::Float64Array>();
    if (array.ByteLength() != size * sizeof(double)) throw std::bad_alloc();
    return array;
  } catch (const Napi::Error&) {
    throw std::bad_alloc();
  }
}

}  // namespace

double* Outcome::allocate(std::size_t size) {
  const bool large = size * sizeof(double) >= kHugePage;
  arrays_.push_back(large ? newLargeArray(env_, size) : Napi::Float64Array::New(env_, size));
  preferHugePages(arrays_.back().Data(), size * sizeof(double));
  return arrays_.back().Data();
}

Napi::Object Outcome::toObject() const {
  auto tables = Napi::Array::New(env_);
  for (std::uint32_t i = 1; i < arrays_.size(); ++i) tables[i - 1] = arrays_[i];
  auto outcome = Napi::Object::New(env_);
  outcome["moments"] = arrays_[0];
  outcome["tables"] = tables;
  return outcome;
}

}  // namespace pathwise
