#include "engine/task.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "engine/instruction_sets.h"
#include "engine/require.h"

namespace pathwise {
namespace {

constexpr std::uint64_t kMaxSamples = 1ULL << 42;
constexpr std::uint32_t kMaxReplicates = 4096;
constexpr double kMaxValues = 0x1p31;
constexpr double kMaxMoments = 0x1p24;
// Long enough to hide the locking, short enough that another job never waits.
constexpr double kChunkNanoseconds = 100'000;
constexpr int kMaxChunkLevel = 10;

struct alignas(64) Register {
  double lanes[kTileSize];
};

}  // namespace

Task::Task(EncodedProgram program, const InstructionSet& set, Batch batch, const Allocate& allocate)
    : program_(std::move(program), set, batch.precision), batch_(std::move(batch)) {
  const EncodedProgram& encoded = program_.encoded();
  require(batch_.count >= 1 && batch_.count <= kMaxSamples &&
              batch_.first <= kMaxSamples - batch_.count,
          "samples out of range");
  require(batch_.replicates >= 1 && batch_.replicates <= kMaxReplicates, "replicates out of range");
  require(static_cast<double>(program_.recordSize()) * batch_.replicates <= kMaxMoments,
          "too many moments");
  const auto rowCount = static_cast<double>(rows());
  require(rowCount * encoded.inputColumns == static_cast<double>(batch_.input.size()),
          "the input has the wrong size");
  require(rowCount * encoded.tables * encoded.tableWidth <= kMaxValues, "the tables are too large");
  moments_ = allocate(program_.recordSize() * batch_.replicates);
  tables_.resize(encoded.tables);
  for (double*& table : tables_) table = allocate(rows() * encoded.tableWidth);

  firstTile_ = batch_.first / kTileSize;
  lastTile_ = (batch_.first + batch_.count - 1) / kTileSize;
  while (chunkLevel_ < kMaxChunkLevel &&
         encoded.cost * (kTileSize << chunkLevel_) < kChunkNanoseconds) {
    ++chunkLevel_;
  }
  const std::uint64_t firstChunk = firstTile_ >> chunkLevel_;
  const std::uint64_t lastChunk = lastTile_ >> chunkLevel_;
  chunksPerReplicate_ = lastChunk - firstChunk + 1;
  trees_.assign(batch_.replicates, MomentTree(encoded.groups, firstChunk, lastChunk));
}

bool Task::advance() {
  std::unique_lock lock(mutex_);
  if (state_ != State::kRunning || startedChunks_ == chunks()) return false;
  const std::uint64_t chunk = startedChunks_++;
  const std::uint64_t replicate = chunk / chunksPerReplicate_;
  const std::uint64_t leaf = (firstTile_ >> chunkLevel_) + chunk % chunksPerReplicate_;
  ++working_;
  lock.unlock();
  try {
    Record record = compute(replicate, leaf);
    lock.lock();
    collect(replicate, leaf, std::move(record));
  } catch (const std::bad_alloc&) {
    if (!lock) lock.lock();
    stop(State::kOutOfMemory);
  }
  --working_;
  announceIfEnded(std::move(lock));
  return true;
}

Record Task::compute(std::uint64_t replicate, std::uint64_t leaf) const {
  const EncodedProgram& encoded = program_.encoded();
  const std::unique_ptr<Register[]> registers(new Register[program_.registerCount() + 1]);
  Tile tile = {};
  tile.registers = registers.get();
  tile.data = encoded.data.data();
  tile.floatData = program_.floatData();
  tile.shadow = batch_.precision == Precision::kShadow;
  tile.aes = aesSupport();
  tile.seed = batch_.seed;
  tile.stream = batch_.stream + static_cast<std::uint32_t>(replicate);
  tile.input = batch_.input.data();
  tile.inputRows = static_cast<std::int64_t>(rows());
  tile.tables = tables_.data();
  tile.tableWidth = encoded.tableWidth;

  // The first record takes the answer, and each level of the recursion borrows the next.
  Record records(program_.recordSize() * (chunkLevel_ + 1));
  reduce(tile, std::max(firstTile_, leaf << chunkLevel_),
         std::min(lastTile_, ((leaf + 1) << chunkLevel_) - 1), records.data());
  records.resize(program_.recordSize());
  return records;
}

void Task::reduce(Tile& tile, std::uint64_t firstTile, std::uint64_t lastTile,
                  double* record) const {
  if (firstTile == lastTile) {
    tile.index = firstTile;
    tile.moments = record;
    runTile(tile);
    return;
  }
  const std::uint64_t middle = lastTile & ~(std::bit_floor(firstTile ^ lastTile) - 1);
  double* right = record + program_.recordSize();
  reduce(tile, firstTile, middle - 1, record);
  reduce(tile, middle, lastTile, right);
  merge(program_.encoded().groups, record, right);
}

void Task::runTile(Tile& tile) const {
  const auto count = static_cast<std::int64_t>(batch_.count);
  const auto offset = static_cast<std::int64_t>(tile.index * kTileSize - batch_.first);
  tile.begin = static_cast<int>(std::max<std::int64_t>(0, -offset));
  tile.end = static_cast<int>(std::min<std::int64_t>(kTileSize, count - offset));
  tile.row = (tile.stream - batch_.stream) * count + offset;
  std::fill_n(tile.moments, program_.recordSize(), 0.0);
  tile.moments[0] = tile.end - tile.begin;
  for (const Instruction& instruction : program_.instructions()) {
    if (state_.load(std::memory_order_relaxed) != State::kRunning) return;
    instruction.kernel(instruction, tile);
  }
}

void Task::collect(std::uint64_t replicate, std::uint64_t leaf, Record record) {
  if (const auto root = trees_[replicate].add(leaf, std::move(record))) {
    std::copy(root->begin(), root->end(), moments_ + replicate * root->size());
  }
  if (++finishedChunks_ == chunks()) stop(State::kDone);
}

void Task::stop(State state) {
  if (state_ == State::kRunning) state_ = state;
}

void Task::announceIfEnded(std::unique_lock<std::mutex> lock) {
  if (!hasEnded()) return;
  const auto callback = std::exchange(onEnd_, nullptr);
  lock.unlock();
  ended_.notify_all();
  if (callback) callback();
}

void Task::cancel() {
  std::unique_lock lock(mutex_);
  stop(State::kCancelled);
  announceIfEnded(std::move(lock));
}

Task::State Task::wait() {
  std::unique_lock lock(mutex_);
  ended_.wait(lock, [this] { return hasEnded(); });
  return state_;
}

}  // namespace pathwise
