#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "search/characters.h"
#include "search/edit_band.h"
#include "search/limits.h"

namespace lookaside {

// The start of some keys, and how it lines up with the pattern.
template <class Word>
struct Branch {
  Alignments<Word> rows;
  State state;
  uint32_t parent;
  Char last;

  void link(State to, uint32_t from, Char by) {
    state = to;
    parent = from;
    last = by;
  }
};

// An edge that a branch could go on by, if it exists.
struct Probe {
  uint32_t branch;
  Char c;
};

// How many branches are grown together.
constexpr uint32_t kBranchBatch = 256;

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
  std::vector<Probe> probes = std::vector<Probe>(size_t{kBranchBatch} * (2 * kMaxEdits + 1));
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
    WalkMeter meter(automaton_);
    while (!levels.empty()) {
      const auto [first, end] = levels.back();
      if (first == end) {
        levels.pop_back();
        continue;
      }
      const uint32_t last = std::min(end, first + kBranchBatch);
      levels.back().next = last;
      depth_ = levels.size() - 1;
      band_.moveTo(depth_);
      const uint32_t top = grow(first, last, end);
      if (top != end) levels.push_back({end, top});
      meter.count(last - first, levels.size());
    }
  }

 private:
  // Adds the children of the branches `first` to `last` from `end` on, and returns where they end. Whether an edge
  // exists is a coin toss, so the work is split into loops that write every candidate and keep it by arithmetic.
  uint32_t grow(uint32_t first, uint32_t last, uint32_t end) {
    uint32_t top = end;
    Probe* const probes = space_.probes.data();
    size_t count = 0;
    for (uint32_t index = first; index < last; index++) {
      const Alignments<Word> rows = space_.branches[index].rows;
      const auto node = automaton_.node(space_.branches[index].state);
      if (isHit(node, rows)) {
        report(index);
        if (pattern_.goal == Pattern::Goal::kStartOfKey) continue;
      }
      if (band_.hasEditsLeft(rows)) {
        top = takeEveryEdge(node, index, top);
        continue;
      }
      // Only the few characters that the pattern expects can go on, so look those up instead of trying every edge.
      const uint32_t wanted = band_.wanted(rows);
      for (unsigned b = 0; b < band_.width(); b++) {
        probes[count] = {index, band_.expected(b)};
        count += (wanted & band_.firstOf(b)) != 0 ? 1 : 0;
      }
    }

    makeRoom(top + count);
    Branch<Word>* const branches = space_.branches.data();
    for (size_t i = 0; i < count; i++) {
      const auto [parent, c] = probes[i];
      const State target = nextByChar(automaton_, branches[parent].state, c);
      branches[top].link(target, parent, c);
      top += target != kNoState ? 1 : 0;
    }

    for (Branch<Word>* child = branches + end; child != branches + top; child++) {
      automaton_.prefetch(child->state);
      child->rows = band_.step(branches[child->parent].rows, band_.matches(child->last));
    }
    return top;
  }

  template <class Node>
  bool isHit(const Node& node, const Alignments<Word>& rows) const {
    // The rare condition comes first: whether a key ends here is a coin toss too.
    if (!band_.isComplete(rows) && pattern_.goal != Pattern::Goal::kStartOfText) return false;
    return node.isFinal() || pattern_.goal == Pattern::Goal::kStartOfKey;
  }

  template <class Node>
  uint32_t takeEveryEdge(const Node& node, uint32_t parent, uint32_t top) {
    makeRoom(top);
    node.forEachEdge([&](uint8_t label, State target) {
      if (label < 0x80) {
        space_.branches[top++].link(target, parent, label);
      } else {
        top = takeLongChars(parent, top, label, target);
      }
    });
    return top;
  }

  LOOKASIDE_NOINLINE uint32_t takeLongChars(uint32_t parent, uint32_t top, uint8_t lead, State target) {
    forEachCharFrom(automaton_, lead, target, [&](Char c, State state) {
      space_.branches[top++].link(state, parent, c);
      makeRoom(top);
    });
    return top;
  }

  void makeRoom(size_t top) {
    if (top + kMaxEdges > space_.branches.size()) enlarge(top);
  }

  LOOKASIDE_NOINLINE void enlarge(size_t top) {
    checkCandidateBytes(top * sizeof(Branch<Word>));
    space_.branches.resize(2 * (top + kMaxEdges));
  }

  LOOKASIDE_NOINLINE void report(uint32_t index) {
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
