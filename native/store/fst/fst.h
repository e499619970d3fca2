// Our automaton: minimal, acyclic, over bytes. States lie children first, and each is read backwards from its last
// byte, which is its address.
//
//   [skips][skip width] | targets | labels | [edge count - 15] | head
//   head   = final << 7 | target width << 4 | min(edge count, 15)
//   target = address << 1 | 1, or (distance back from the byte before the targets) << 1
//
// Reading backwards makes the state written just before this one distance 0, so the commonest state, a link in a
// chain, has targets of width 0 and takes two bytes.
//
// In a *numbered* automaton, a state with several edges also has a skip for each but the first: how many keys at or
// below the state come before that edge's. The skips along a key add up to its place in key order, its *ordinal*.
#pragma once

#include <algorithm>

#include "io/vectors.h"
#include "search/automaton.h"

namespace lookaside {

class Fst {
 public:
  static constexpr unsigned kFinal = 0x80, kWidthShift = 4, kManyEdges = 15;
  // What is read of a state, give or take. States this close share their cache lines.
  static constexpr uint64_t kStateBytes = 128;

  // Sixteen bytes after `states` must be readable.
  Fst(Bytes states, State root, uint64_t keys) : states_(states), root_(root), keys_(keys) {}

  class Node {
   public:
    Node(Bytes states, State state) : base_(states.data()) {
      if (state - 1 >= states.size() - 1) throwDamage("an edge points outside the automaton");
      const auto head = load<uint8_t>(base_ + state);
      final_ = (head & kFinal) != 0;
      width_ = head >> kWidthShift & 7;
      count_ = head & kManyEdges;
      if (count_ == kManyEdges) count_ += load<uint8_t>(base_ + --state);
      if (uint64_t{count_} * (width_ + 1) >= state) throwDamage("a state starts before the automaton");
      labels_ = state - count_;
      targets_ = labels_ - uint64_t{count_} * width_;
    }

    bool isFinal() const { return final_; }
    unsigned edgeCount() const { return count_; }
    uint8_t label(unsigned edge) const { return load<uint8_t>(base_ + labels_ + edge); }

    State target(unsigned edge) const {
      const uint64_t coded = loadNarrow(base_ + targets_ + uint64_t{edge} * width_, width_);
      const uint64_t relative = (coded & 1) - 1;  // all ones, or none
      return (targets_ & relative) + (coded >> 1 ^ relative);
    }

    // The edge with this label; `edgeCount()` or more if there is none.
    unsigned find(uint8_t wanted) const {
      for (unsigned at = 0;; at += 16) {
        const unsigned first = lowestBit(bytesEqualTo(base_ + labels_ + at, wanted) | 1U << 16);
        if (at + 16 >= count_ || first < 16) return at + first;
      }
    }

    State next(uint8_t wanted) const {
      const unsigned edge = find(wanted);
      // By a mask, since a branch here would be mispredicted half the time. A miss reads the first target in vain.
      const uint64_t exists = -static_cast<uint64_t>(edge < count_);
      return target(edge & static_cast<unsigned>(exists)) & exists;
    }

    template <class Visit>
    void forEachEdge(Visit&& visit) const {
      for (unsigned edge = 0; edge < count_; edge++) visit(label(edge), target(edge));
    }

    Edge firstEdgeFrom(unsigned least) const {
      for (unsigned edge = 0; edge < count_; edge++) {
        if (const uint8_t found = label(edge); found >= least) return {found, target(edge)};
      }
      return {};
    }

    // Only in a numbered automaton.
    uint64_t skip(unsigned edge) const {
      if (edge == 0) return final_ ? 1 : 0;
      const unsigned width = load<uint8_t>(base_ + targets_ - 1) & 7;
      const uint64_t back = 1 + uint64_t{count_ - edge} * width;
      if (back > targets_) throwDamage("a state starts before the automaton");
      return loadNarrow(base_ + targets_ - back, width);
    }

   private:
    const char* base_;
    uint64_t labels_;
    uint64_t targets_;
    unsigned count_;
    unsigned width_;
    bool final_;
  };

  State root() const { return root_; }
  Node node(State state) const { return {states_, state}; }
  void prefetch(State state) const {
    // The state's last bytes may reach back into the line before.
    const char* end = states_.data() + std::min<uint64_t>(state, states_.size());
    prefetchNear(end);
    prefetchNear(end - 16);
  }
  Bytes bytesAt(State state) const {
    const uint64_t length = std::min(state + 1, kStateBytes);
    return slice(states_, state + 1 - length, length);
  }
  uint64_t keyCount() const { return keys_; }
  uint64_t longestPath() const { return states_.size() / 2; }
  Bytes states() const { return states_; }

 private:
  Bytes states_;
  State root_;
  uint64_t keys_;
};

}  // namespace lookaside
