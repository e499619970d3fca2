#include "binding/script_stop_check.h"

#include "io/error.h"

namespace lookaside {
namespace {

// Node-API has no question for this. But from the moment that a worker is told to end, be it by `terminate` or by the
// process's exit, it refuses every call that might run JavaScript, and this is the cheapest of those.
bool isTerminating(napi_env env) {
  napi_value undefined = nullptr;
  bool equal = false;
  napi_get_undefined(env, &undefined);
  return napi_strict_equals(env, undefined, undefined, &equal) != napi_ok;
}

}  // namespace

// A thread may load the addon twice. The copy that was given a flag answers for both, or else the first.
ScriptStopCheck::ScriptStopCheck(napi_env env) : env_(env) {
  if (current == nullptr) current = this;
}

ScriptStopCheck::~ScriptStopCheck() {
  if (current == this) current = nullptr;
}

void ScriptStopCheck::watch(Napi::Int32Array flag) {
  static_assert(sizeof(std::atomic<int32_t>) == sizeof(int32_t));
  flagArray_ = Napi::Persistent(flag);
  flag_ = flag.ElementLength() == 0 ? nullptr : reinterpret_cast<const std::atomic<int32_t>*>(flag.Data());
  current = this;
}

void ScriptStopCheck::throwIfStopped() {
  const bool raised = flag_ != nullptr && flag_->load(std::memory_order_relaxed) != 0;
  if (raised || isTerminating(env_)) throw Error(Code::kClosed, "The search was stopped.");
}

}  // namespace lookaside
