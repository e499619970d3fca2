#pragma once

#include "search/band_walk.h"

namespace lookaside {

// Gives any automaton (see automaton.h) the walks that every query is made of.
template <class Automaton>
class AutomatonWalker final : public Walker {
 public:
  explicit AutomatonWalker(const Automaton& automaton) : automaton_(automaton) {}

  void walk(const Pattern& pattern, const HitSink& sink) override {
    if (automaton_.keyCount() == 0) return;
    const State start = nextByBytes(automaton_, automaton_.root(), pattern.exactStart);
    if (start == kNoState) return;
    // The usual numbers of edits get loops of their own, in which every shift is a constant.
    if (pattern.maxEdits == 1) return run<uint64_t, 1>(start, pattern, sink);
    if (pattern.maxEdits == 2) return run<uint64_t, 2>(start, pattern, sink);
    if (pattern.maxEdits <= kMaxNarrowEdits) return run<uint64_t, 0>(start, pattern, sink);
    run<WideWord, 0>(start, pattern, sink);
  }

  size_t follow(Bytes text, std::vector<size_t>& keyLengths) override {
    if (automaton_.keyCount() == 0) return 0;
    State state = automaton_.root();
    for (size_t length = 0;; length++) {
      const auto node = automaton_.node(state);
      if (node.isFinal()) keyLengths.push_back(length);
      state = length < text.size() ? node.next(static_cast<uint8_t>(text[length])) : kNoState;
      if (state == kNoState) return length;
    }
  }

 private:
  template <class Word, unsigned K>
  void run(State start, const Pattern& pattern, const HitSink& sink) {
    BandWalk<Automaton, Word, K>(automaton_, pattern, sink, space<Word>()).run(start);
  }

  // One for the thread, not one for each shard. No sink starts another walk.
  template <class Word>
  static WalkSpace<Word>& space() {
    thread_local WalkSpace<Word> instance;
    return instance;
  }

  Automaton automaton_;
};

}  // namespace lookaside
