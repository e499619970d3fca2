// What keeps a search from running for ever, or out of memory. A file's size does not: forty small states can spell
// more keys than any machine could list.
#pragma once

#include <algorithm>

#include "io/error.h"
#include "io/stop_check.h"

namespace lookaside {

[[noreturn]] inline void throwTooManyCandidates() {
  throw Error(Code::kLimit, "This search has too many candidates. Lower " +
                                either("maxEdits or limit", "--max-edits or --limit") + ", or search a shorter text.");
}

// Takes the memory that a search's candidates fill.
inline void checkCandidateBytes(size_t bytes) {
  if (bytes > size_t{1} << 31) throwTooManyCandidates();
}

// Counts the starts of keys that one walk visits.
class WalkMeter {
 public:
  // Even a walk along all the keys of a word list comes to each state only a few dozen times.
  template <class Automaton>
  explicit WalkMeter(const Automaton& automaton)
      : keys_(automaton.keyCount()), most_((uint64_t{1} << 26) + 256 * automaton.longestPath()) {}

  // `depth` counts from 1.
  void count(uint64_t starts, size_t depth) {
    steps_.count(static_cast<int64_t>(starts));
    visited_ += starts;
    deepest_ = std::max(deepest_, depth);
    // A key has one start of each depth; through stray bytes, a few.
    if (visited_ / deepest_ / 8 > keys_) throwDamage("the automaton has more keys than the header says");
    if (visited_ > most_) throwTooManyCandidates();
  }

 private:
  StepCounter& steps_ = StepCounter::ofThread();
  uint64_t keys_;
  uint64_t most_;
  uint64_t visited_ = 0;
  size_t deepest_ = 0;
};

}  // namespace lookaside
