// Merging moments, by Chan, Golub and LeVeque's (1979) form of Welford's update. With δ the
// difference of the means,
//   mean = mean₁ + δ n₂/n,   C = C₁ + C₂ + δx δy n₁n₂/n.
// A record is the count, then for each group its means and the lower triangle of its co-moments.
// A last group of size -n holds n bare means, with no co-moments.
// src/engines/moments.ts does the same arithmetic in the same order.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace pathwise {

using Record = std::vector<double>;

void merge(std::span<const std::int32_t> groups, double* left, const double* right);

// Merges leaves that arrive in any order as the one binary tree over their indices would, so the
// result does not depend on who finished first.
class MomentTree {
 public:
  MomentTree(std::span<const std::int32_t> groups, std::uint64_t firstLeaf, std::uint64_t lastLeaf)
      : groups_(groups), firstLeaf_(firstLeaf), lastLeaf_(lastLeaf) {}

  // The last leaf to arrive gets the root in return.
  std::optional<Record> add(std::uint64_t leaf, Record record);

 private:
  std::span<const std::int32_t> groups_;
  std::uint64_t firstLeaf_, lastLeaf_;
  std::map<std::pair<int, std::uint64_t>, Record> waiting_;  // By level and index.
};

}  // namespace pathwise
