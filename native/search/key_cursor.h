#pragma once

#include <string>
#include <vector>

#include "search/automaton.h"

namespace lookaside {

// Lists an automaton's keys in order, from the first that is not below `least`.
template <class Automaton>
class KeyCursor {
 public:
  KeyCursor(const Automaton& automaton, Bytes least) : automaton_(automaton) {
    if (automaton.keyCount() == 0) return;
    path_.reserve(kUsualDepth);
    path_.push_back({automaton.root(), 0});
    for (const char byte : least) {
      Step& step = path_.back();
      step.nextLabel = static_cast<uint8_t>(byte) + 1U;
      const State target = automaton.node(step.state).next(static_cast<uint8_t>(byte));
      if (target == kNoState) return;
      key_.push_back(byte);
      path_.push_back({target, 0});
    }
    onKey_ = automaton.node(state()).isFinal();
  }

  // Moves to the next key; the first call, to the first.
  bool next() {
    if (std::exchange(onKey_, false)) return true;
    while (!path_.empty()) {
      Step& step = path_.back();
      const auto node = automaton_.node(step.state);
      const Edge edge = node.firstEdgeFrom(step.nextLabel);
      if (edge.target == kNoState) {
        if (step.nextLabel == 0 && !node.isFinal()) throwDamage("a path in the automaton leads to no key");
        path_.pop_back();
        if (!key_.empty()) key_.pop_back();
        continue;
      }
      step.nextLabel = edge.label + 1U;
      key_.push_back(static_cast<char>(edge.label));
      path_.push_back({edge.target, 0});
      // A walk that is caught in a cycle repeats itself, and so soon meets the state that lies halfway along its path.
      const bool repeats = edge.target == path_[key_.size() / 2].state;
      if (repeats || key_.size() > automaton_.longestPath()) throwDamage("the automaton has a cycle");
      if (!automaton_.node(edge.target).isFinal()) continue;
      if (++listed_ > automaton_.keyCount()) throwDamage("the automaton has more keys than the header says");
      return true;
    }
    return false;
  }

  Bytes key() const { return key_; }
  State state() const { return path_.back().state; }

 private:
  static constexpr size_t kUsualDepth = 32;

  struct Step {
    State state;
    unsigned nextLabel;
  };

  const Automaton& automaton_;
  std::vector<Step> path_;  // one step more than the key has bytes
  std::string key_;
  bool onKey_ = false;
  uint64_t listed_ = 0;
};

}  // namespace lookaside
