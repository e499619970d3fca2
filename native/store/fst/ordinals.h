// From keys to their ordinals and back, in a numbered automaton.
#pragma once

#include <string>

#include "io/pager.h"
#include "store/fst/fst.h"

namespace lookaside {

// The keys that start with some prefix: the state that it leads to, and their ordinals.
struct KeyRange {
  State state;
  uint64_t begin;
  uint64_t end;
};

// The states below a state lie just before it.
inline bool mayRead(Pager* pager, const Fst& fst, State state) {
  return pager == nullptr || pager->mayRead(fst.bytesAt(state), fst.states());
}

// If no key has the prefix, the range has no state, and is empty at the place where such keys would lie. It has none
// either if the attempt is postponed on the way.
inline KeyRange keysWithPrefix(const Fst& fst, Bytes prefix) {
  Pager* const pager = Pager::current;
  KeyRange range{fst.root(), 0, fst.keyCount()};
  for (const char byte : prefix) {
    const Fst::Node node = fst.node(range.state);
    const auto label = static_cast<uint8_t>(byte);
    const unsigned edge = node.find(label);
    if (edge >= node.edgeCount()) {
      unsigned later = 0;
      while (later < node.edgeCount() && node.label(later) < label) later++;
      const uint64_t place = later < node.edgeCount() ? range.begin + node.skip(later) : range.end;
      return {kNoState, place, place};
    }
    if (edge + 1 < node.edgeCount()) range.end = range.begin + node.skip(edge + 1);
    range.begin += node.skip(edge);
    range.state = node.target(edge);
    if (!mayRead(pager, fst, range.state)) return {kNoState, 0, 0};
  }
  return range;
}

// The walk from a state to the key that has so many others `before` it there.
struct Descent {
  State state;
  uint64_t before;

  // Appends the key's next byte, or returns false at its end.
  bool step(const Fst& fst, std::string& key) {
    const Fst::Node node = fst.node(state);
    if (before == 0 && node.isFinal()) return false;
    if (node.edgeCount() == 0 || key.size() > fst.longestPath()) throwDamage("an ordinal leads to no key");
    // The last edge whose skip is not too great.
    unsigned edge = 0;
    for (unsigned left = node.edgeCount(); left > 1; left -= left / 2) {
      edge += node.skip(edge + left / 2) <= before ? left / 2 : 0;
    }
    before -= node.skip(edge);
    key.push_back(static_cast<char>(node.label(edge)));
    state = node.target(edge);
    return true;
  }
};

// Appends the rest of the key with this ordinal, which lies in `range`. False if the attempt is postponed on the way.
inline bool spellKey(const Fst& fst, const KeyRange& range, uint64_t ordinal, std::string& key) {
  Pager* const pager = Pager::current;
  for (Descent descent{range.state, ordinal - range.begin}; descent.step(fst, key);) {
    if (!mayRead(pager, fst, descent.state)) return false;
  }
  return true;
}

}  // namespace lookaside
