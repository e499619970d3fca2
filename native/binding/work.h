#pragma once

#include "binding/thread_state.h"
#include "io/job.h"

namespace lookaside {

// Something long that runs, a step at a time, on a thread of its own. JavaScript starts a step and waits for it.
//
// None of it is on libuv's pool, not even the waiting. There it would take threads from the program's files and DNS,
// and a step could not be cancelled, so it would hold up a worker's termination and the process's exit.
class Work : public Resource {
 public:
  // For a step that is about to be started.
  void checkIdle() const {
    if (job.running()) throw Error(Code::kBadInput, "A step was started before the last one had ended.");
  }

  Progress progress;
  Job job;

 protected:
  // A subclass calls this first in its destructor, while the members that the step uses still exist.
  void stop() {
    progress.cancel();
    job.join();
  }
};

}  // namespace lookaside
