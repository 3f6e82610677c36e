#include "engine/pool.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace pathwise {

std::shared_ptr<Pool> Pool::shared() {
  // Never destroyed: a worker thread of the host may still come here while the process exits.
  struct Registry {
    std::mutex mutex;
    std::weak_ptr<Pool> pool;
  };
  static auto* const registry = new Registry;
  const std::lock_guard lock(registry->mutex);
  std::shared_ptr<Pool> pool = registry->pool.lock();
  if (!pool) registry->pool = pool = std::make_shared<Pool>();
  return pool;
}

Pool::~Pool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Pool::grow(std::size_t size) {
  const std::lock_guard lock(mutex_);
  try {
    while (threads_.size() < size) threads_.emplace_back([this] { work(); });
  } catch (const std::system_error&) {
    if (threads_.empty()) throw;
  }
}

void Pool::submit(std::shared_ptr<Task> task, std::size_t threads) {
  {
    const std::lock_guard lock(mutex_);
    entries_.push_front({std::move(task), threads});
  }
  for (std::size_t i = 0; i < threads; ++i) wake_.notify_one();
}

void Pool::work() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    const auto entry = std::find_if(entries_.begin(), entries_.end(), [](const Entry& candidate) {
      return !candidate.exhausted && candidate.working < candidate.threads;
    });
    if (entry == entries_.end()) {
      wake_.wait(lock);
      continue;
    }
    entries_.splice(entries_.end(), entries_, entry);
    ++entry->working;
    lock.unlock();
    const bool advanced = entry->task->advance();
    lock.lock();
    --entry->working;
    entry->exhausted |= !advanced;
    if (entry->exhausted && entry->working == 0) entries_.erase(entry);
  }
}

}  // namespace pathwise
