#pragma once

#include <vector>

#include "compile/state_register.h"
#include "io/scratch_file.h"

namespace lookaside {

// A state that can gain no more edges. They lead to the last `edgeCount` states before it that have no parent yet.
struct ClosedState {
  uint32_t hash;  // of the endings that it spells, so it is known before any address is
  uint16_t edgeCount;
  uint8_t label;  // of the edge that leads to it
  bool final;
};

// Gives each state an address: that of an equal one which was written before, or else its own, in the layout of
// store/fst/fst.h. It runs beside the thread that feeds it, and so shares no cache line with it.
class alignas(64) StateWriter {
 public:
  StateWriter(ScratchFile& out, bool numbered);

  // Children come before their parents.
  void add(const std::vector<ClosedState>& states);
  // Writes the parent of all states that have none.
  State writeRoot(bool final) { return write(edges_.data(), top_, final); }

 private:
  struct WrittenEdge {
    State target;
    uint64_t keys;  // at or below the target
    uint8_t label;
  };

  void addStretch(const ClosedState* states, size_t count);
  void place(ClosedState closed);
  State findOrWrite(ClosedState closed, const WrittenEdge* edges, bool mayBeKnown);
  State write(const WrittenEdge* edges, size_t count, bool final);

  ScratchFile& out_;
  bool numbered_;
  bool lastWasNew_ = false;
  StateRegister register_;
  std::vector<WrittenEdge> edges_;  // up to `top_`, a stack of the edges that wait for their state
  size_t top_ = 0;
};

}  // namespace lookaside
