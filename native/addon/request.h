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
  // { moments, tables }, which the task fills. JavaScript must not see it before the task has
  // ended, since it could take the memory away.
  Napi::Object outcome;
  std::size_t threads;
  std::size_t poolSize;
};

// From the arguments (program, batch, settings) of src/engines/addon.ts.
Request readRequest(const Napi::CallbackInfo& arguments);

}  // namespace pathwise
