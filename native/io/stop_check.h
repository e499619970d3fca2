// How a search is stopped. It runs on a JavaScript thread, inside one call, where nothing else can interrupt it.
#pragma once

#include <cstdint>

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

// Where a search stops, so every loop whose length the input decides calls this. A step is at most a few reads of a
// file. Only one call in a thousand steps does more than a subtraction.
inline void countSteps(int64_t steps = 1) {
  // Few enough to pass in some 100 ms even if each waits for the disk.
  constexpr int64_t kStepsBetweenChecks = 1024;
  static thread_local int64_t left = 0;
  left -= steps;
  if (left >= 0) return;
  left = kStepsBetweenChecks;
  if (StopCheck::current != nullptr) StopCheck::current->throwIfStopped();
}

// A comparison that counts its calls as steps, for sorting what may be millions.
template <class Less>
auto countingSteps(Less less) {
  return [less](const auto& a, const auto& b) {
    countSteps();
    return less(a, b);
  };
}

}  // namespace lookaside
