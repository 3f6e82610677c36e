#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <fstream>
#include <iterator>
#include <list>
#include <numeric>
#include <random>
#include <thread>

#include "engine/instruction_sets.h"
#include "engine/pool.h"
#include "test/case.h"
#include "test/check.h"

namespace pathwise::test {
namespace {

std::vector<std::uint8_t> readFile(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  check(file.is_open(), path.string() + " to exist");
  return {std::istreambuf_iterator<char>(file), {}};
}

// Processors disagree on the sign of NaN.
bool sameBits(const std::vector<double>& left, const std::vector<double>& right) {
  return std::ranges::equal(left, right, [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
           (std::isnan(a) && std::isnan(b));
  });
}

const InstructionSet& fastest() { return *availableInstructionSets()[0]; }

// Normals, into a table and into moments, with a chunk for each tile.
Case drawing(std::uint64_t count) {
  Case normals = readCase(readFile(caseFolder / "cases" / "normal"));
  normals.program.cost = 1e6;
  normals.batch.count = count;
  return normals;
}

Case endless() {
  Case normals = drawing(1ULL << 41);
  normals.program.code.resize(6);
  normals.program.tables = 0;
  return normals;
}

void casesGiveTheAddonsBits() {
  Pool pool;
  pool.grow(2);
  std::string differing;
  for (const auto& entry : std::filesystem::directory_iterator(caseFolder / "cases")) {
    const auto name = entry.path().filename();
    const Case what = readCase(readFile(entry.path()));
    for (const InstructionSet* set : availableInstructionSets()) {
      const char* kind = set == availableInstructionSets().back() ? "baseline" : "fused";
      Run run(what, *set);
      pool.submit(run.task(), 2);
      if (sameBits(run.finish(), Reader(readFile(caseFolder / kind / name)).array<double>()))
        continue;
      differing.append(" ").append(name / set->name);
    }
  }
  check(differing.empty(), "the recorded bits from" + differing);
}

void treeIgnoresOrder() {
  const std::int32_t groups[] = {1};
  std::vector<std::uint64_t> leaves(37);
  std::iota(leaves.begin(), leaves.end(), 11);
  std::mt19937_64 random;
  Record first;
  for (int round = 0; round < 100; ++round, std::ranges::shuffle(leaves, random)) {
    MomentTree tree(groups, 11, 47);
    for (const std::uint64_t leaf : leaves) {
      const auto root = tree.add(leaf, {3, std::sin(leaf), 1});
      check(root.has_value() == (leaf == leaves.back()), "the root with the last leaf");
      if (root && first.empty()) first = *root;
      if (root) check((*root)[0] == 3 * 37 && sameBits(*root, first), "the same root");
    }
  }
}

void hostsShareThePool() {
  const Case what = drawing(3001);
  const std::vector<double> expected = Run(what, fastest()).finish();
  std::atomic<int> agreed = 0;
  {
    std::vector<std::jthread> hosts;
    for (const std::size_t threads : {1, 2, 3, 7}) {
      hosts.emplace_back([&, threads] {
        for (int i = 0; i < 10; ++i) {
          const auto pool = Pool::shared();
          pool->grow(threads);
          Run run(what, fastest());
          pool->submit(run.task(), threads);
          agreed += sameBits(run.finish(), expected);
        }
      });
    }
  }
  check(agreed == 40, "the same bits at any thread count");
}

// The results are freed at once after each, so a sanitizer sees any thread that is still writing.
void cancellingEndsOnce() {
  const Case what = drawing(2000);
  std::atomic<int> ends = 0;
  {
    Pool pool;
    pool.grow(3);
    for (int i = 0; i < 500; ++i) {
      const Run run(what, fastest());
      run.task()->onEnd([&] { ++ends; });
      pool.submit(run.task(), 3);
      std::this_thread::sleep_for(std::chrono::microseconds(i));
    }
  }
  check(ends == 500, "one end for each task");
}

void smallTaskPassesEndlessOnes() {
  Pool pool;
  pool.grow(2);
  std::list<Run> others;
  for (int i = 0; i < 8; ++i) pool.submit(others.emplace_back(endless(), fastest()).task(), 2);
  const Run small(drawing(5000), fastest());
  pool.submit(small.task(), 1);
  check(small.task()->wait() == Task::State::kDone, "the small task to finish");
  for (const Run& other : others) {
    other.task()->cancel();
    check(other.task()->wait() == Task::State::kCancelled, "the others to be cancelled");
  }
}

void poolStopsWithWorkLeft() {
  const Run run(endless(), fastest());
  {
    Pool pool;
    pool.grow(3);
    pool.submit(run.task(), 7);
  }
  check(run.task().use_count() == 1, "the pool to let go of its task");
}

const Suite kSuite = {
    {"every operation gives the bits that the addon gave", casesGiveTheAddonsBits},
    {"moments merge alike in any order", treeIgnoresOrder},
    {"several hosts share the pool", hostsShareThePool},
    {"a task cancelled at any moment ends once", cancellingEndsOnce},
    {"a small task passes endless ones", smallTaskPassesEndlessOnes},
    {"the pool stops with work left", poolStopsWithWorkLeft}};

}  // namespace
}  // namespace pathwise::test
