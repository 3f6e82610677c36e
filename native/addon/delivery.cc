#include "addon/delivery.h"

#include <exception>
#include <mutex>
#include <utility>

#include "addon/request.h"

namespace pathwise {
namespace {

// Node frees the function right after its finalizer, so the two sides meet under a lock.
struct Line {
  std::mutex mutex;
  napi_threadsafe_function function = nullptr;
};

// Lives on the JavaScript thread, from the start to the finalizer.
struct Delivery {
  std::shared_ptr<Task> task;
  std::shared_ptr<Line> line;
};

void signal(Line& line) {
  const std::lock_guard lock(line.mutex);
  if (line.function == nullptr) return;
  if (napi_call_threadsafe_function(line.function, nullptr, napi_tsfn_nonblocking) == napi_ok) {
    napi_release_threadsafe_function(line.function, napi_tsfn_release);
  }
}

void call(napi_env env, napi_value callback, void* context, void* /*data*/) {
  if (env == nullptr) return;
  Task& task = *static_cast<Delivery*>(context)->task;
  napi_value nothing = nullptr;
  napi_get_undefined(env, &nothing);
  napi_value outcome = nothing;
  try {
    if (task.wait() == Task::State::kDone) outcome = writeOutcome(env, task);
  } catch (const std::exception&) {
    // Memory ran out, or the thread is being terminated and the call below does nothing.
    outcome = nothing;
  }
  napi_call_function(env, nothing, callback, 1, &outcome, nullptr);
}

void finalize(napi_env /*env*/, void* data, void* /*hint*/) {
  const std::unique_ptr<Delivery> delivery(static_cast<Delivery*>(data));
  {
    const std::lock_guard lock(delivery->line->mutex);
    delivery->line->function = nullptr;
  }
  delivery->task->cancel();
}

}  // namespace

void deliverWhenEnded(Napi::Env env, const std::shared_ptr<Task>& task,
                      const Napi::Function& callback) {
  auto line = std::make_shared<Line>();
  auto delivery = std::make_unique<Delivery>(Delivery{task, line});
  task->onEnd([line] { signal(*line); });
  const napi_status status = napi_create_threadsafe_function(
      env, callback, nullptr, Napi::String::New(env, "pathwise"), 0, 1, delivery.get(), finalize,
      delivery.get(), call, &line->function);
  if (status != napi_ok) throw Napi::Error::New(env);
  static_cast<void>(delivery.release());
}

}  // namespace pathwise
