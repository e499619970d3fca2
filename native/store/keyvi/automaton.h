// keyvi's automaton. States overlap in two parallel arrays, and a slot's label tells whose it is. For the state `s`:
//
//   labels[s + c] == c     an edge on the byte c; words[s + c] points to its target
//   labels[s + 256] == 1   a key ends here; its number is the varshort from words[s + 256] on
//   labels[s + 260] == 0   words[s + 260] is the greatest weight at or below the state
//
// A varshort holds fifteen bits a word, the lowest first; the top bit says that more follow.
#pragma once

#include "io/vectors.h"
#include "search/automaton.h"
#include "store/keyvi/header.h"

namespace lookaside {

class KeyviAutomaton {
 public:
  static constexpr uint64_t kFinalSlot = 256, kWeightSlot = 260;

  explicit KeyviAutomaton(const KeyviHeader& header)
      : labels_(header.labels.data()),
        words_(header.words.data()),
        slots_(header.labels.size()),
        root_(header.root),
        keys_(header.keys) {
    if (slots_ <= kWeightSlot) throwDamage("its automaton is too short to hold a state");
    if (keys_ != 0) node(root_);
  }

  struct Varshort {
    uint64_t number;
    Bytes bytes;
  };

  class Node {
   public:
    // This one check covers all the state's own slots.
    Node(const KeyviAutomaton& automaton, State state) : automaton_(automaton), state_(state) {
      if (state - 1 >= automaton.slots_ - 1 - kWeightSlot) throwDamage("an edge points outside the automaton");
    }

    bool isFinal() const { return label(kFinalSlot) == 1; }
    // Of a final state.
    Varshort value() const { return automaton_.varshortAt(state_ + kFinalSlot); }
    // As stored; see completion.cpp for when it can be trusted.
    uint16_t innerWeight() const { return label(kWeightSlot) == 0 ? automaton_.word(state_ + kWeightSlot) : 0; }

    State next(uint8_t wanted) const { return label(wanted) == wanted ? target(wanted) : kNoState; }

    template <class Visit>
    void forEachEdge(Visit&& visit) const {
      for (unsigned first = 0; first < 256; first += 64) {
        for (uint64_t edges = edgesFrom(first); edges != 0; edges &= edges - 1) {
          const auto found = static_cast<uint8_t>(first + lowestBit(edges));
          visit(found, target(found));
        }
      }
    }

    Edge firstEdgeFrom(unsigned least) const {
      uint64_t wanted = ~uint64_t{0} << least % 64;
      for (unsigned first = least / 64 * 64; first < 256; first += 64, wanted = ~uint64_t{0}) {
        if (const uint64_t edges = edgesFrom(first) & wanted; edges != 0) {
          const auto found = static_cast<uint8_t>(first + lowestBit(edges));
          return {found, target(found)};
        }
      }
      return {};
    }

   private:
    uint8_t label(uint64_t slot) const { return load<uint8_t>(automaton_.labels_ + state_ + slot); }

    // A bit for each of the 64 bytes from `first` on that has an edge. The file has no lists of edges.
    uint64_t edgesFrom(unsigned first) const {
      uint64_t edges = 0;
      for (unsigned at = 0; at < 64; at += 16) {
        const auto least = static_cast<uint8_t>(first + at);
        edges |= uint64_t{bytesCountingFrom(automaton_.labels_ + state_ + least, least)} << at;
      }
      return edges;
    }

    // A pointer is 0 and a distance, 11 and an address, or 10, the place of a varshort with the high bits of either,
    // a flag for a distance, and the three low bits.
    State target(uint8_t edge) const {
      constexpr uint64_t kReach = 512;
      const uint64_t slot = state_ + edge;
      const uint64_t word = automaton_.word(slot);
      if (word < 0x8000) return slot + kReach - word;
      if (word >= 0xC000) return word & 0x3FFF;
      const uint64_t number = automaton_.varshortAt(slot + (word >> 4 & 0x3FF) - kReach).number << 3 | (word & 7);
      return (word & 8) != 0 ? slot + kReach - number : number;
    }

    const KeyviAutomaton& automaton_;
    State state_;
  };

  State root() const { return root_; }
  Node node(State state) const { return {*this, state}; }
  // The labels that a search is sure to read, and those of the lower-case letters. Any state will do, even a bad one.
  void prefetch(State state) const {
    const char* labels = labels_ + (state < slots_ - kWeightSlot ? state : 0);
    prefetchNear(labels + size_t{'m'});
    prefetchNear(labels + kFinalSlot);
  }
  uint64_t keyCount() const { return keys_; }
  uint64_t longestPath() const { return slots_; }

 private:
  uint16_t word(uint64_t slot) const { return load<uint16_t>(words_ + 2 * slot); }

  Varshort varshortAt(uint64_t first) const {
    uint64_t number = 0;
    for (uint64_t count = 0; count < 5 && first + count < slots_; count++) {
      const uint64_t bits = word(first + count);
      number |= (bits & 0x7FFF) << 15 * count;
      if (bits < 0x8000) return {number, {words_ + 2 * first, 2 * (count + 1)}};
    }
    throwDamage("a number in the automaton does not end");
  }

  const char* labels_;
  const char* words_;
  uint64_t slots_;
  State root_;
  uint64_t keys_;
};

}  // namespace lookaside
