// How a search is stopped. It runs on a JavaScript thread, inside one call, where nothing else can interrupt it.
#pragma once

#include <cstdint>

#include "io/intrinsics.h"

namespace lookaside {

// Knows whether its thread's search should stop. The addon gives each JavaScript thread one.
class StopCheck {
 public:
  virtual void throwIfStopped() = 0;

  // The calling thread's, if it has one.
  static inline thread_local StopCheck* current = nullptr;

 protected:
  ~StopCheck() = default;
};

// Counts the steps of a thread's searches. A step is at most a few reads of a file.
class StepCounter {
 public:
  static StepCounter& ofThread() {
    static thread_local StepCounter counter;
    return counter;
  }

  void count(int64_t steps) {
    left_ -= steps;
    if (left_ < 0) check();
  }

 private:
  LOOKASIDE_COLD void check() {
    left_ = kStepsBetweenChecks;
    if (StopCheck::current != nullptr) StopCheck::current->throwIfStopped();
  }

  // Few enough to pass in some 100 ms even if each waits for the disk.
  static constexpr int64_t kStepsBetweenChecks = 1024;

  int64_t left_ = 0;
};

// Where a search stops, so every loop whose length the input decides calls this. Finding the thread's counter takes a
// call, so the hottest loops keep it.
inline void countSteps(int64_t steps = 1) { StepCounter::ofThread().count(steps); }

// A comparison that counts its calls as steps, for sorting what may be millions.
template <class Less>
auto countingSteps(Less less) {
  return [less, &counter = StepCounter::ofThread()](const auto& a, const auto& b) {
    counter.count(1);
    return less(a, b);
  };
}

}  // namespace lookaside
