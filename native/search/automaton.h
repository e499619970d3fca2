// What the searches need of a format: a deterministic acyclic automaton over bytes.
//
//   State root() const;
//   Node node(State) const;         throws `Damage` for a state outside the file
//   void prefetch(State) const;     a hint that `node` will follow; any number may be passed
//   uint64_t keyCount() const;      these two bound every walk, so that a damaged file cannot make one endless
//   uint64_t longestPath() const;
//
// and of a `Node`:
//
//   bool isFinal() const;                       a key ends here
//   State next(uint8_t label) const;            kNoState if there is no such edge
//   void forEachEdge(visit) const;              calls `visit(label, target)`, at most `kMaxEdges` times
//   Edge firstEdgeFrom(unsigned least) const;   the edge with the lowest label from `least` (up to 256) on
#pragma once

#include "io/bytes.h"

namespace lookaside {

using State = uint64_t;
constexpr State kNoState = 0;

// A little over 256, since a damaged state may claim more edges than there are labels.
constexpr size_t kMaxEdges = 270;

struct Edge {
  uint8_t label = 0;
  State target = kNoState;
};

// Where `bytes` lead from `state`; kNoState if an edge is missing.
template <class Automaton>
State nextByBytes(const Automaton& automaton, State state, Bytes bytes) {
  for (const char byte : bytes) {
    state = automaton.node(state).next(static_cast<uint8_t>(byte));
    if (state == kNoState) break;
  }
  return state;
}

}  // namespace lookaside
