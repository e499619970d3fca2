#pragma once

#include <algorithm>
#include <array>
#include <vector>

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

  // kNoState if it is unknown. Equal signatures must have equal hashes.
  State find(Bytes signature, uint32_t hash) {
    State state = young_.find(signature, hash);
    if (state != kNoState) return state;
    state = old_.find(signature, hash);
    if (state != kNoState) add(signature, hash, state);
    return state;
  }
  void add(Bytes signature, uint32_t hash, State state);

  // Most states that are asked for are *links*, with at most one edge, of a few common endings. A small cache of the
  // young generation answers for those by a number that says all about them, and so changes no answer.
  State findLink(uint64_t key, uint32_t hash) const {
    const Link& link = links_[hash % kLinks];
    return link.key == key ? link.state : kNoState;
  }
  // For a state that `find` has just given.
  void noteLink(uint64_t key, uint32_t hash, State state) {
    links_[hash % kLinks] = {key, state};
    linkHashes_[hash % kLinks] = hash;
  }
  bool isLikelyLink(uint32_t hash) const { return linkHashes_[hash % kLinks] == hash; }

  // A `find` would miss the cache twice in a row: at one of these slots, and then at the signature that it leads to.
  // They are addresses for the caller to prefetch, since GCC drops the call of a function that does nothing else.
  std::array<const uint64_t*, 2> slotsOf(uint32_t hash) const {
    return {young_.table() + young_.home(hash), old_.table() + old_.home(hash)};
  }
  // Null if there is none.
  const char* likelySignature(uint32_t hash) const {
    const char* known = young_.firstWith(hash);
    return known != nullptr ? known : old_.firstWith(hash);
  }

 private:
  static constexpr unsigned kStateBytes = 6;
  static constexpr size_t kFirstSlots = 1 << 12;
  static constexpr size_t kMaxSlots = kMaxBytes / 4 / sizeof(uint64_t);
  static constexpr size_t kHeapBytes = kMaxBytes / 4;
  static constexpr size_t kLinks = 1 << 13;
  static constexpr uint64_t kNoLink = UINT64_MAX;

  struct Link {
    uint64_t key = kNoLink;
    State state = kNoState;
  };

  // An open-addressed table of `hash << 32 | heap offset`, and a heap of `state | signature`.
  struct Generation {
    explicit Generation(size_t slotCount = 1);

    State find(Bytes signature, uint32_t hash) const;
    const char* firstWith(uint32_t hash) const;
    size_t home(uint64_t hash) const { return hash & (slotCount() - 1); }
    void place(uint64_t slot);
    void grow();
    // Makes it empty, at the greatest size.
    void restart();
    uint64_t* table() const { return reinterpret_cast<uint64_t*>(slots.data()); }
    size_t slotCount() const { return slots.size() / sizeof(uint64_t); }

    Pages slots;
    Pages heap;
    size_t heapUsed = 1;  // so that no slot in use is 0
    size_t count = 0;
  };

  Generation young_;
  Generation old_;
  std::vector<Link> links_ = std::vector<Link>(kLinks);
  std::vector<uint32_t> linkHashes_ = std::vector<uint32_t>(kLinks);
};

inline State StateRegister::Generation::find(Bytes signature, uint32_t hash) const {
  for (size_t index = home(hash); table()[index] != 0; index = home(index + 1)) {
    const uint64_t slot = table()[index];
    if (slot >> 32 != hash) continue;
    // A signature starts with its number of edges, so none is the start of another, and unequal ones differ before
    // either ends. Most have five bytes or so, for which a call of `memcmp` costs more than the loop.
    const char* known = heap.data() + static_cast<uint32_t>(slot);
    if (std::mismatch(signature.begin(), signature.end(), known + kStateBytes).first == signature.end()) {
      return loadNarrow(known, kStateBytes);
    }
  }
  return kNoState;
}

inline const char* StateRegister::Generation::firstWith(uint32_t hash) const {
  for (size_t index = home(hash); table()[index] != 0; index = home(index + 1)) {
    if (table()[index] >> 32 == hash) return heap.data() + static_cast<uint32_t>(table()[index]);
  }
  return nullptr;
}

}  // namespace lookaside
