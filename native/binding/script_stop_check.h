#pragma once

#include <napi.h>

#include <atomic>

#include "io/stop_check.h"

namespace lookaside {

// Stops a JavaScript thread's search when that thread is being terminated, or when another has raised its flag.
class ScriptStopCheck final : public StopCheck {
 public:
  explicit ScriptStopCheck(napi_env env);
  ScriptStopCheck(const ScriptStopCheck&) = delete;
  ScriptStopCheck& operator=(const ScriptStopCheck&) = delete;
  ~ScriptStopCheck();

  // From here on, searches stop while the first element of `flag` is not 0.
  void watch(Napi::Int32Array flag);
  void throwIfStopped() override;

 private:
  napi_env env_;
  Napi::Reference<Napi::Int32Array> flagArray_;
  const std::atomic<int32_t>* flag_ = nullptr;
};

}  // namespace lookaside
