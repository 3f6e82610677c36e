#include "engine/pool.h"

#include <chrono>
#include <system_error>
#include <utility>

namespace pathwise {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kHeadStartSeconds = 0.02;

}  // namespace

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

void Pool::submit(const std::shared_ptr<Task>& task, std::size_t threads) {
  {
    const std::lock_guard lock(mutex_);
    // Made apart first, so that running out of memory submits nothing.
    Tickets tickets;
    while (tickets.size() < threads) tickets.emplace(clock_ - kHeadStartSeconds, task);
    waiting_.merge(tickets);
  }
  for (std::size_t i = 0; i < threads; ++i) wake_.notify_one();
}

void Pool::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
    if (stopping_) return;
    auto ticket = waiting_.extract(waiting_.begin());
    ++working_;
    lock.unlock();

    const auto started = Clock::now();
    if (!ticket.mapped()->advance()) ticket = {};
    const double seconds = std::chrono::duration<double>(Clock::now() - started).count();

    lock.lock();
    clock_ += seconds / static_cast<double>(waiting_.size() + working_--);
    if (ticket.empty()) continue;
    ticket.key() += seconds;
    waiting_.insert(std::move(ticket));
  }
}

}  // namespace pathwise
