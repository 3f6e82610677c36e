#include "addon/delivery.h"

#include <memory>
#include <mutex>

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
  Napi::ObjectReference outcome;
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
  const Delivery& delivery = *static_cast<Delivery*>(context);
  napi_value nothing = nullptr;
  napi_get_undefined(env, &nothing);
  napi_value outcome = nothing;
  if (delivery.task->wait() == Task::State::kDone) {
    napi_get_reference_value(env, delivery.outcome, &outcome);
  }
  napi_call_function(env, nothing, callback, 1, &outcome, nullptr);
}

void finalize(napi_env /*env*/, void* data, void* /*hint*/) {
  const std::unique_ptr<Delivery> delivery(static_cast<Delivery*>(data));
  {
    const std::lock_guard lock(delivery->line->mutex);
    delivery->line->function = nullptr;
  }
  // The outcome's memory is about to go, so the threads must have left it.
  delivery->task->cancel();
  delivery->task->wait();
}

}  // namespace

void deliverWhenEnded(const Request& request, const Napi::Function& callback) {
  const Napi::Env env = callback.Env();
  auto line = std::make_shared<Line>();
  auto delivery =
      std::make_unique<Delivery>(Delivery{request.task, Napi::Persistent(request.outcome), line});
  request.task->onEnd([line] { signal(*line); });
  const napi_status status = napi_create_threadsafe_function(
      env, callback, nullptr, Napi::String::New(env, "pathwise"), 0, 1, delivery.get(), finalize,
      delivery.get(), call, &line->function);
  if (status != napi_ok) throw Napi::Error::New(env);
  static_cast<void>(delivery.release());
}

}  // namespace pathwise
