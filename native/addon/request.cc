#include "addon/request.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "addon/outcome.h"
#include "engine/instruction_sets.h"
#include "engine/require.h"

namespace pathwise {
namespace {

constexpr std::size_t kMaxThreads = 1024;

class Fields {
 public:
  explicit Fields(const Napi::Value& value) {
    require(value.IsObject(), "expected an object");
    object_ = value.As<Napi::Object>();
  }

  [[nodiscard]] bool has(const char* name) const { return !object_.Get(name).IsUndefined(); }

  [[nodiscard]] double number(const char* name) const {
    const Napi::Value value = object_.Get(name);
    check(value.IsNumber(), name, "a number");
    return value.As<Napi::Number>().DoubleValue();
  }

  template <typename Whole>
  [[nodiscard]] Whole whole(const char* name) const {
    const double limit = std::min(0x1p53, static_cast<double>(std::numeric_limits<Whole>::max()));
    const double value = number(name);
    check(value >= 0 && value <= limit && value == std::floor(value), name,
          "a whole number in range");
    return static_cast<Whole>(value);
  }

  [[nodiscard]] std::string text(const char* name) const {
    const Napi::Value value = object_.Get(name);
    check(value.IsString(), name, "a string");
    return value.As<Napi::String>();
  }

  template <typename Element>
  [[nodiscard]] std::vector<Element> array(const char* name, napi_typedarray_type type) const {
    const Napi::Value value = object_.Get(name);
    check(value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == type, name,
          "a typed array of the right type");
    const auto elements = value.As<Napi::TypedArrayOf<Element>>();
    return {elements.Data(), elements.Data() + elements.ElementLength()};
  }

 private:
  static void check(bool holds, const char* name, const char* expected) {
    if (!holds) throw std::invalid_argument(std::string(name) + " must be " + expected);
  }

  Napi::Object object_;
};

EncodedProgram readProgram(const Fields& fields) {
  return {.code = fields.array<std::int32_t>("code", napi_int32_array),
          .data = fields.array<double>("data", napi_float64_array),
          .groups = fields.array<std::int32_t>("groups", napi_int32_array),
          .registers = fields.whole<std::uint32_t>("registers"),
          .inputColumns = fields.whole<std::uint32_t>("inputColumns"),
          .tables = fields.whole<std::uint32_t>("tables"),
          .tableWidth = fields.whole<std::uint32_t>("tableWidth"),
          .cost = fields.number("cost")};
}

Precision readPrecision(const Fields& fields) {
  if (!fields.has("precision")) return Precision::kDouble;
  const std::string name = fields.text("precision");
  if (name == "single") return Precision::kSingle;
  if (name == "shadow") return Precision::kShadow;
  require(name == "coarse", "no such precision");
  return Precision::kCoarse;
}

Batch readBatch(const Fields& fields) {
  return {.seed = fields.whole<std::uint64_t>("seed"),
          .stream = fields.whole<std::uint32_t>("stream"),
          .replicates = fields.whole<std::uint32_t>("replicates"),
          .first = fields.whole<std::uint64_t>("first"),
          .count = fields.whole<std::uint64_t>("count"),
          .precision = readPrecision(fields),
          .input = fields.has("input") ? fields.array<double>("input", napi_float64_array)
                                       : std::vector<double>()};
}

}  // namespace

Request readRequest(const Napi::CallbackInfo& arguments) {
  const Fields settings(arguments[2]);
  const auto threads = settings.whole<std::size_t>("threads");
  const auto cores = settings.whole<std::size_t>("cores");
  require(threads >= 1 && threads <= kMaxThreads, "threads out of range");
  const InstructionSet& set = instructionSetNamed(settings.text("isa"));
  Outcome outcome(arguments.Env());
  auto task = std::make_shared<Task>(readProgram(Fields(arguments[0])), set,
                                     readBatch(Fields(arguments[1])),
                                     [&](std::size_t size) { return outcome.allocate(size); });
  const auto useful = static_cast<std::size_t>(std::min<std::uint64_t>(threads, task->chunks()));
  return {std::move(task), outcome.toObject(), useful, std::clamp(cores, useful, kMaxThreads)};
}

}  // namespace pathwise
