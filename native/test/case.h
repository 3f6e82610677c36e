// A program and its batch as bytes, the way write-cases.ts writes them. Any bytes are some case, so
// the fuzzer reads its inputs alike.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

#include "engine/task.h"

namespace pathwise::test {

// Past the end, numbers are zero and arrays are cut short.
class Reader {
 public:
  explicit Reader(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  template <typename Element>
  std::vector<Element> array(std::size_t length = SIZE_MAX) {
    std::vector<Element> elements(std::min(length, bytes_.size() / sizeof(Element)));
    const auto size = elements.size() * sizeof(Element);
    if (size > 0) std::memcpy(elements.data(), bytes_.data(), size);
    bytes_ = bytes_.subspan(size);
    return elements;
  }

  template <typename Number = std::uint32_t>
  Number number() {
    const auto one = array<Number>(1);
    return one.empty() ? 0 : one[0];
  }

 private:
  std::span<const std::uint8_t> bytes_;
};

struct Case {
  EncodedProgram program;
  Batch batch;
};

inline Case readCase(std::span<const std::uint8_t> bytes) {
  Reader in(bytes);
  return {{.code = in.array<std::int32_t>(in.number()),
           .data = in.array<double>(in.number()),
           .groups = in.array<std::int32_t>(in.number()),
           .registers = in.number(),
           .inputColumns = in.number(),
           .tables = in.number(),
           .tableWidth = in.number(),
           .cost = in.number<double>()},
          {.seed = in.number<std::uint64_t>(),
           .stream = in.number(),
           .replicates = in.number(),
           .first = in.number<std::uint64_t>(),
           .count = in.number<std::uint64_t>(),
           .precision = static_cast<Precision>(in.number() % 4),
           .input = in.array<double>()}};
}

// A task with the memory for its results, which goes as soon as the task has ended.
class Run {
 public:
  Run(const Case& what, const InstructionSet& set)
      : task_(std::make_shared<Task>(what.program, set, what.batch, [this](std::size_t size) {
          return arrays_.emplace_back(size).data();
        })) {}
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() {
    task_->cancel();
    task_->wait();
  }

  [[nodiscard]] const std::shared_ptr<Task>& task() const { return task_; }

  // Helps with the work, and gives the moments and then each table.
  std::vector<double> finish() {
    while (task_->advance()) {
    }
    task_->wait();
    std::vector<double> all;
    for (const auto& array : arrays_) all.insert(all.end(), array.begin(), array.end());
    return all;
  }

 private:
  std::vector<std::vector<double>> arrays_;
  std::shared_ptr<Task> task_;
};

}  // namespace pathwise::test
