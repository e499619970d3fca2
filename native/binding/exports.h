// How a C++ function becomes one of the addon's. src/addon.ts declares them all, and its callers check the arguments.
#pragma once

#include "binding/thread_state.h"

namespace lookaside {

using Call = const Napi::CallbackInfo&;
using Method = Napi::Value (*)(Call, ThreadState&);

// The JavaScript error for the exception that is being handled.
Napi::Error currentError(Napi::Env env);

template <Method method>
Napi::Value guarded(Call call) {
  try {
    return method(call, *static_cast<ThreadState*>(call.Data()));
  } catch (const Napi::Error&) {
    throw;
  } catch (...) {
    throw currentError(call.Env());
  }
}

template <Method method>
void define(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<guarded<method>>(exports.Env(), name, &ThreadState::of(exports.Env())));
}

void defineDictionaries(Napi::Object exports);
void defineQueries(Napi::Object exports);
void defineValues(Napi::Object exports);
void defineJson(Napi::Object exports);
void defineWork(Napi::Object exports);
void defineBuilds(Napi::Object exports);
void defineKernels(Napi::Object exports);
void defineParquet(Napi::Object exports);

}  // namespace lookaside
