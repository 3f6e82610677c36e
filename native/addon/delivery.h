// Carries the end of a task from a pool thread to a JavaScript callback. It keeps the event loop
// alive until then, and cancels the task if the loop is torn down first, as when a worker thread is
// terminated.
#pragma once

#include <napi.h>

#include "addon/request.h"

namespace pathwise {

// The callback gets the outcome, or nothing if the task was cancelled or ran out of memory.
void deliverWhenEnded(const Request& request, const Napi::Function& callback);

}  // namespace pathwise
