#include "engine/moments.h"

namespace pathwise {

void merge(std::span<const std::int32_t> groups, double* left, const double* right) {
  const double share = right[0] / (left[0] + right[0]);
  const double weight = left[0] * share;
  *left++ += *right++;
  for (const std::int32_t size : groups) {
    const int means = size < 0 ? -size : size;
    int at = means;
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j <= i; ++j, ++at) {
        left[at] += right[at] + (right[i] - left[i]) * (right[j] - left[j]) * weight;
      }
    }
    for (int i = 0; i < means; ++i) left[i] += (right[i] - left[i]) * share;
    left += at;
    right += at;
  }
}

std::optional<Record> MomentTree::add(std::uint64_t leaf, Record record) {
  for (int level = 0; firstLeaf_ >> level != lastLeaf_ >> level; ++level) {
    const std::uint64_t index = leaf >> level;
    const std::uint64_t sibling = index ^ 1;
    if (sibling < firstLeaf_ >> level || sibling > lastLeaf_ >> level) continue;
    auto other = waiting_.extract({level, sibling});
    if (other.empty()) {
      waiting_.emplace(std::pair{level, index}, std::move(record));
      return std::nullopt;
    }
    if (sibling < index) record.swap(other.mapped());
    merge(groups_, record.data(), other.mapped().data());
  }
  return record;
}

}  // namespace pathwise
