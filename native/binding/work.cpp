#include "binding/work.h"

#include <mutex>

#include "binding/convert.h"
#include "binding/exports.h"

namespace lookaside {
namespace {

// Has a JavaScript function called once, on its own thread, at the word of any other.
class Doorbell {
 public:
  static std::shared_ptr<Doorbell> make(Napi::Value callback) {
    auto bell = std::make_shared<Doorbell>();
    auto kept = std::make_unique<std::shared_ptr<Doorbell>>(bell);
    const Napi::Env env = callback.Env();
    check(env, napi_create_threadsafe_function(env, callback, nullptr, Napi::String::New(env, "lookaside"), 0, 1,
                                               kept.get(), forget, nullptr, nullptr, &bell->function_));
    kept.release();  // NOLINT(bugprone-unused-return-value): `forget` deletes it
    return bell;
  }

  void ring() {
    const std::lock_guard lock(mutex_);
    if (function_ != nullptr && napi_call_threadsafe_function(function_, nullptr, napi_tsfn_nonblocking) == napi_ok) {
      napi_release_threadsafe_function(function_, napi_tsfn_release);
    }
  }

 private:
  // When a thread ends, Node.js frees its functions before it stops the work that would call them.
  static void forget(napi_env /*env*/, void* data, void* /*hint*/) {
    const std::unique_ptr<std::shared_ptr<Doorbell>> kept(static_cast<std::shared_ptr<Doorbell>*>(data));
    const std::lock_guard lock((*kept)->mutex_);
    (*kept)->function_ = nullptr;
  }

  std::mutex mutex_;
  napi_threadsafe_function function_ = nullptr;
};

// (work, callback): calls back when the step ends, in whatever way
Napi::Value whenEnded(Call call, ThreadState& state) {
  Job& job = state.get<Work>(call[0]).job;
  job.whenEnded([bell = Doorbell::make(call[1])] { bell->ring(); });
  return {};
}

// (work) → the progress while the step runs, then undefined. Throws what the step threw.
Napi::Value poll(Call call, ThreadState& state) {
  Work& work = state.get<Work>(call[0]);
  if (work.job.running()) return numberFrom(call.Env(), work.progress.done());
  work.job.finish();
  return {};
}

}  // namespace

void defineWork(Napi::Object exports) {
  define<whenEnded>(exports, "whenEnded");
  define<poll>(exports, "poll");
}

}  // namespace lookaside
