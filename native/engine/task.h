// One program over one batch of samples, cut into chunks that any number of threads may take.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "engine/moments.h"
#include "engine/program.h"
#include "engine/table.h"

namespace pathwise {

// The samples [first, first + count) of each of `replicates` streams, from `stream` on.
struct Batch {
  std::uint64_t seed = 0;
  std::uint32_t stream = 0;
  std::uint32_t replicates = 1;
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  std::vector<double> input;  // Columns with a row for each sample of each replicate.
};

class Task {
 public:
  enum class State { kRunning, kDone, kCancelled, kOutOfMemory };

  // Throws std::invalid_argument or std::bad_alloc.
  Task(EncodedProgram program, const InstructionSet& set, Batch batch);

  // Called once, on whichever thread ends the task. Set it before sharing the task.
  void onEnd(std::function<void()> callback) { onEnd_ = std::move(callback); }

  // Computes one chunk. False when there was none left to take.
  bool advance();
  void cancel() { end(State::kCancelled); }
  State wait();

  [[nodiscard]] std::uint64_t chunks() const { return chunksPerReplicate_ * batch_.replicates; }
  [[nodiscard]] std::uint64_t rows() const { return batch_.count * batch_.replicates; }
  [[nodiscard]] std::uint64_t tableSize() const { return rows() * program_.encoded().tableWidth; }
  // The results, once the task is done: a record for each replicate, and the tables.
  [[nodiscard]] std::vector<double> moments() const;
  std::vector<Table> takeTables() { return std::move(tables_); }

 private:
  void compute(std::uint64_t chunk);
  void reduce(Tile& tile, std::uint64_t firstTile, std::uint64_t lastTile, double* record) const;
  void runTile(Tile& tile) const;
  void end(State state);

  Program program_;
  Batch batch_;
  std::vector<Table> tables_;
  std::vector<double*> tablePointers_;
  std::uint64_t firstTile_ = 0, lastTile_ = 0;
  int chunkLevel_ = 0;  // A chunk is an aligned run of 2^chunkLevel_ tiles.
  std::uint64_t chunksPerReplicate_ = 0;
  std::atomic<std::uint64_t> nextChunk_ = 0;
  std::atomic<State> state_ = State::kRunning;

  std::mutex mutex_;
  std::condition_variable ended_;
  std::vector<MomentTree> trees_;
  std::uint64_t finishedChunks_ = 0;
  std::function<void()> onEnd_;
};

}  // namespace pathwise
