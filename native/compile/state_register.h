#pragma once

#include <string>

#include "io/pages.h"
#include "search/automaton.h"

namespace lookaside {

// Remembers the states written so far by their content, so that an equal one is written only once.
//
// Its memory is bounded by keeping two generations: when the young one is full, the old one is forgotten. A state that
// is asked for moves to the young one, so the common endings stay. The bound is the same for every build, because it
// decides the bytes of the file.
class StateRegister {
 public:
  static constexpr size_t kMaxBytes = 64 << 20;

  StateRegister() : young_(kFirstSlots) {}

  // kNoState if it is unknown.
  State find(Bytes signature, uint64_t hash);
  void add(Bytes signature, uint64_t hash, State state);

 private:
  static constexpr size_t kFirstSlots = 1 << 12;
  static constexpr size_t kMaxSlots = kMaxBytes / 4 / sizeof(uint64_t);
  static constexpr size_t kHeapBytes = kMaxBytes / 4;

  // An open-addressed table of `hash's high half << 32 | heap offset`, and a heap of `state | signature`.
  struct Generation {
    explicit Generation(size_t slotCount = 0);

    State find(Bytes signature, uint64_t hash) const;
    void place(uint64_t slot);
    void grow();
    uint64_t* table() const { return reinterpret_cast<uint64_t*>(slots.data()); }
    size_t slotCount() const { return slots.size() / sizeof(uint64_t); }

    Pages slots;
    Pages heap;
    size_t heapUsed = 1;  // so that no slot in use is 0
    size_t count = 0;
  };

  Generation young_;
  Generation old_;
};

}  // namespace lookaside
