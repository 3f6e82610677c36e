// The threads that all jobs of the process share. They take turns chunk by chunk, and a newcomer
// goes first, so a small job does not wait for a large one.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <list>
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
  void submit(std::shared_ptr<Task> task, std::size_t threads);

 private:
  struct Entry {
    std::shared_ptr<Task> task;
    std::size_t threads;
    std::size_t working = 0;
    bool exhausted = false;
  };

  void work();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::list<Entry> entries_;
  std::vector<std::thread> threads_;
  bool stopping_ = false;
};

}  // namespace pathwise
