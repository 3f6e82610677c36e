// Between JavaScript values and the engine's own. Everything is copied on the way in, so nothing
// that the caller does to its arrays afterwards can matter.
#pragma once

#include <napi.h>

#include <cstddef>
#include <memory>

#include "engine/task.h"

namespace pathwise {

struct Request {
  std::shared_ptr<Task> task;
  std::size_t threads;
  std::size_t poolSize;
};

// From the arguments (program, batch, settings) of src/engines/addon.ts.
Request readRequest(const Napi::CallbackInfo& arguments);

// { moments, tables } of a task that is done.
Napi::Object writeOutcome(Napi::Env env, Task& task);

}  // namespace pathwise
