#include "binding/work.h"

#include "binding/convert.h"
#include "binding/exports.h"

namespace lookaside {
namespace {

// Also how often a caller can report progress, and how soon it sees an abort.
constexpr std::chrono::milliseconds kLongestWait{50};

class Waiter final : public Napi::AsyncWorker {
 public:
  Waiter(const Napi::Function& callback, std::shared_future<void> outcome)
      : AsyncWorker(callback, "lookaside"), outcome_(std::move(outcome)) {}

  void Execute() override {
    if (outcome_.valid()) outcome_.wait_for(kLongestWait);
  }

 private:
  std::shared_future<void> outcome_;
};

// (work, callback): calls back when the step ends, or after a short while
Napi::Value wait(Call call, ThreadState& state) {
  // Node.js owns a queued worker, and deletes it after the callback.
  (new Waiter(call[1].As<Napi::Function>(), state.get<Work>(call[0]).job.outcome()))->Queue();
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
  define<wait>(exports, "wait");
  define<poll>(exports, "poll");
}

}  // namespace lookaside
