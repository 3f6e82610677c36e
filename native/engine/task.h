// One program over one batch of samples, cut into chunks that any number of threads may take.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "engine/moments.h"
#include "engine/program.h"

namespace pathwise {

// The samples [first, first + count) of each of `replicates` streams, from `stream` on.
struct Batch {
  std::uint64_t seed = 0;
  std::uint32_t stream = 0;
  std::uint32_t replicates = 1;
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  Precision precision = Precision::kDouble;
  std::vector<double> input;  // Columns with a row for each sample of each replicate.
};

class Task {
 public:
  enum class State { kRunning, kDone, kCancelled, kOutOfMemory };
  // Gives room for so many doubles, which its owner keeps until the task has ended. It is asked for
  // the moments, a record for each replicate, and then for each table.
  using Allocate = std::function<double*(std::size_t)>;

  // Throws std::invalid_argument or std::bad_alloc.
  Task(EncodedProgram program, const InstructionSet& set, Batch batch, const Allocate& allocate);

  // Called once, on whichever thread ends the task. Set it before sharing the task.
  void onEnd(std::function<void()> callback) { onEnd_ = std::move(callback); }

  // Computes one chunk. False when there was none left to take.
  bool advance();
  // Each thread stops after the instruction that it is in.
  void cancel();
  // Until the end, after which no thread touches the results.
  State wait();

  [[nodiscard]] std::uint64_t chunks() const { return chunksPerReplicate_ * batch_.replicates; }

 private:
  [[nodiscard]] std::uint64_t rows() const { return batch_.count * batch_.replicates; }
  [[nodiscard]] Record compute(std::uint64_t replicate, std::uint64_t leaf) const;
  void reduce(Tile& tile, std::uint64_t firstTile, std::uint64_t lastTile, double* record) const;
  void runTile(Tile& tile) const;
  void collect(std::uint64_t replicate, std::uint64_t leaf, Record record);
  void stop(State state);
  void announceIfEnded(std::unique_lock<std::mutex> lock);
  [[nodiscard]] bool hasEnded() const { return state_ != State::kRunning && working_ == 0; }

  Program program_;
  Batch batch_;
  double* moments_ = nullptr;
  std::vector<double*> tables_;
  std::uint64_t firstTile_ = 0, lastTile_ = 0;
  int chunkLevel_ = 0;  // A chunk is an aligned run of 2^chunkLevel_ tiles.
  std::uint64_t chunksPerReplicate_ = 0;

  // It guards all that follows, though the state may be read without it.
  std::mutex mutex_;
  std::condition_variable ended_;
  std::atomic<State> state_ = State::kRunning;
  std::uint64_t startedChunks_ = 0, finishedChunks_ = 0;
  int working_ = 0;
  std::vector<MomentTree> trees_;
  std::function<void()> onEnd_;
};

}  // namespace pathwise
