#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "search/characters.h"
#include "search/edit_band.h"

namespace lookaside {

// The start of some keys, and how it lines up with the pattern.
template <class Word>
struct Branch {
  Alignments<Word> rows;
  State state;
  uint32_t parent;
  Char last;
};

// Memory that one walk leaves to the next.
template <class Word>
struct WalkSpace {
  // Branches of one depth that wait to be grown.
  struct Level {
    uint32_t next;
    uint32_t end;
  };

  std::vector<Branch<Word>> branches;
  std::vector<Level> levels;
  std::string key;
};

// Walks an automaton along every branch that can still come close to a pattern.
//
// It grows a whole batch of branches of one depth before going deeper. The band is then set up once for all of them,
// and their reads do not wait for each other, as they would in a recursion. Batches bound the memory.
template <class Automaton, class Word, unsigned K>
class BandWalk {
 public:
  BandWalk(const Automaton& automaton, const Pattern& pattern, const HitSink& sink, WalkSpace<Word>& space)
      : automaton_(automaton), pattern_(pattern), sink_(sink), space_(space), band_(pattern) {}

  void run(State start) {
    auto& levels = space_.levels;
    makeRoom(0);
    space_.branches[0] = {band_.start(), start, 0, 0};
    levels.assign(1, {0, 1});
    size_t deepest = 0;
    uint64_t grown = 0;
    while (!levels.empty()) {
      const auto [first, end] = levels.back();
      if (first == end) {
        levels.pop_back();
        continue;
      }
      const uint32_t last = std::min(end, first + kBatch);
      levels.back().next = last;
      depth_ = levels.size() - 1;
      band_.moveTo(depth_);
      uint32_t top = end;
      for (uint32_t index = first; index < last; index++) top = grow(index, top);
      if (top != end) levels.push_back({end, top});

      // Each branch starts a key; through stray bytes, a few branches of one depth may start the same one.
      deepest = std::max(deepest, levels.size());
      grown += last - first;
      if (grown / deepest / 8 > automaton_.keyCount()) throwDamage("the automaton has more keys than the header says");
    }
  }

 private:
  static constexpr uint32_t kBatch = 256;

  // Adds the children of a branch from `top` on, and returns their end.
  uint32_t grow(uint32_t index, uint32_t top) {
    makeRoom(top);
    Branch<Word>* branches = space_.branches.data();
    const Alignments<Word> rows = branches[index].rows;
    const auto node = automaton_.node(branches[index].state);

    if (pattern_.goal == Pattern::Goal::kStartOfKey) {
      if (band_.isComplete(rows)) return report(index), top;
    } else if (node.isFinal() & (band_.isComplete(rows) | (pattern_.goal == Pattern::Goal::kStartOfText))) {
      report(index);
    }

    if (band_.hasEditsLeft(rows)) {
      node.forEachEdge([&](uint8_t label, State target) {
        if (label < 0x80) {
          branches[top++] = {band_.step(rows, band_.matches(label)), target, index, label};
        } else {
          top = growBeyondAscii(index, top, label, target);
          branches = space_.branches.data();
        }
      });
      return top;
    }
    // Only the few characters that the pattern expects can go on, so look those up instead of trying every edge.
    for (uint32_t wanted = band_.wanted(rows); wanted != 0;) {
      const Char c = band_.expected(__builtin_ctz(wanted));
      const uint32_t matching = band_.matches(c);
      wanted &= ~matching;
      const State target = nextByChar(automaton_, node, c);
      // Whether the edge exists is a coin toss, so write the child anyway and keep it by arithmetic.
      branches[top] = {band_.step(rows, matching), target, index, c};
      top += target != kNoState ? 1 : 0;
    }
    return top;
  }

  [[gnu::noinline]] uint32_t growBeyondAscii(uint32_t index, uint32_t top, uint8_t lead, State target) {
    const Alignments<Word> rows = space_.branches[index].rows;
    forEachCharFrom(automaton_, lead, target, [&](Char c, State state) {
      space_.branches[top++] = {band_.step(rows, band_.matches(c)), state, index, c};
      makeRoom(top);
    });
    return top;
  }

  void makeRoom(uint32_t top) {
    if (top + kMaxEdges > space_.branches.size()) enlarge(top);
  }

  [[gnu::noinline]] void enlarge(uint32_t top) {
    if (top > 1 << 26) throw Error(Code::kLimit, "This search has too many candidates. Lower maxEdits.");
    space_.branches.resize(2 * (top + kMaxEdges));
  }

  [[gnu::noinline]] void report(uint32_t index) {
    // The parents give the key last character first, so fill a buffer from its end.
    std::string& buffer = space_.key;
    const size_t room = pattern_.exactStart.size() + 4 * depth_;
    if (buffer.size() < room) buffer.resize(room);
    char* const end = buffer.data() + buffer.size();
    char* start = end;
    bool strays = !isUtf8(pattern_.exactStart);
    for (uint32_t at = index; at != 0; at = space_.branches[at].parent) {
      const Char c = space_.branches[at].last;
      strays |= c >= kStray;
      start -= byteLength(c);
      putChar(start, c);
    }
    start -= pattern_.exactStart.size();
    pattern_.exactStart.copy(start, Bytes::npos);

    const Bytes key(start, static_cast<size_t>(end - start));
    if (strays && countChars(key) != countChars(pattern_.exactStart) + depth_) return;
    band_.forEachAlignment(space_.branches[index].rows, pattern_.goal != Pattern::Goal::kStartOfText,
                           [&](unsigned distance, size_t covered) { sink_(key, distance, covered); });
  }

  const Automaton automaton_;
  const Pattern& pattern_;
  const HitSink& sink_;
  WalkSpace<Word>& space_;
  EditBand<Word, K> band_;
  size_t depth_ = 0;
};

}  // namespace lookaside
