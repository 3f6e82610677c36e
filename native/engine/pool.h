// The threads that all jobs of the process share, chunk by chunk, by fair queueing: whoever has had
// the least time goes next. A newcomer has a head start, so a small job runs as if it were alone,
// and the head start is finite, so no stream of small jobs can starve a large one.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "engine/task.h"

namespace pathwise {

class Pool {
 public:
  // The one pool, which lives for as long as anyone holds it.
  static std::shared_ptr<Pool> shared();

  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  // Starts threads until there are `size`. Throws std::system_error only if there are none at all.
  void grow(std::size_t size);
  // At most `threads` threads will work on the task at once.
  void submit(const std::shared_ptr<Task>& task, std::size_t threads);

 private:
  // A ticket lets one thread work on its task. Its key is the seconds of work that it has had,
  // counted from the clock at its arrival.
  using Tickets = std::multimap<double, std::shared_ptr<Task>>;

  void work();

  std::mutex mutex_;
  std::condition_variable wake_;
  Tickets waiting_;
  std::size_t working_ = 0;
  double clock_ = 0;  // The seconds that a ticket would have had, were all time shared equally.
  std::vector<std::thread> threads_;
  bool stopping_ = false;
};

}  // namespace pathwise
