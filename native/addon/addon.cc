// What JavaScript sees of the engine. src/engines/addon.ts has the types.
#include <napi.h>

#include <exception>
#include <memory>
#include <new>

#include "addon/delivery.h"
#include "addon/request.h"
#include "engine/instruction_sets.h"
#include "engine/pool.h"
#include "engine/require.h"

// The build defines PATHWISE_SOURCES as the digest of the addon's sources.
#define PATHWISE_QUOTED(word) #word
#define PATHWISE_TEXT_OF(macro) PATHWISE_QUOTED(macro)

namespace pathwise {
namespace {

Pool& poolOf(Napi::Env env) { return **env.GetInstanceData<std::shared_ptr<Pool>>(); }

Napi::Value runSync(const Napi::CallbackInfo& arguments) {
  const Request request = readRequest(arguments);
  if (request.threads > 1) {
    poolOf(arguments.Env()).grow(request.poolSize);
    poolOf(arguments.Env()).submit(request.task, request.threads - 1);
  }
  while (request.task->advance()) {
  }
  if (request.task->wait() != Task::State::kDone) throw std::bad_alloc();
  return request.outcome;
}

Napi::Value start(const Napi::CallbackInfo& arguments) {
  const Napi::Env env = arguments.Env();
  require(arguments[3].IsFunction(), "expected a callback");
  const Request request = readRequest(arguments);
  const auto cancel =
      Napi::Function::New(env, [weak = std::weak_ptr(request.task)](const Napi::CallbackInfo&) {
        if (const auto task = weak.lock()) task->cancel();
      });
  poolOf(env).grow(request.poolSize);
  deliverWhenEnded(request, arguments[3].As<Napi::Function>());
  try {
    poolOf(env).submit(request.task, request.threads);
  } catch (const std::bad_alloc&) {
    request.task->cancel();
  }
  return cancel;
}

// Turns the engine's exceptions into JavaScript's.
template <Napi::Value (*function)(const Napi::CallbackInfo&)>
Napi::Value guarded(const Napi::CallbackInfo& arguments) {
  try {
    return function(arguments);
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw Napi::RangeError::New(arguments.Env(), "out of memory");
  } catch (const std::exception& error) {
    throw Napi::TypeError::New(arguments.Env(), error.what());
  }
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  // The last thread of the host to leave joins the pool's threads, before the code is unloaded.
  env.SetInstanceData(new std::shared_ptr<Pool>(Pool::shared()));

  const auto sets = availableInstructionSets();
  auto isas = Napi::Array::New(env);
  for (const InstructionSet* set : sets) isas[isas.Length()] = set->name;
  auto operations = Napi::Array::New(env);
  for (int i = 0; i < sets[0]->operationCount; ++i)
    operations[operations.Length()] = sets[0]->operations[i].name;

  exports["isas"] = isas;
  exports["operations"] = operations;
  exports["sources"] = PATHWISE_TEXT_OF(PATHWISE_SOURCES);
  exports["runSync"] = Napi::Function::New<guarded<runSync>>(env, "runSync");
  exports["start"] = Napi::Function::New<guarded<start>>(env, "start");
  return exports;
}

}  // namespace
}  // namespace pathwise

NAPI_MODULE_INIT() { return Napi::RegisterModule(env, exports, pathwise::initialise); }
