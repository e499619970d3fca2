// A node of the tree of boundaries, which finds the last boundary that is not above a key:
//
//   node = u32 heads[16] | u8 count | u8 level | u8 width | targets | varint length, prefix | varint length, tail | …
//
// A boundary is the node's prefix, its head and its tail. Zeros at its end are left out, and a head that they leave
// short is padded with zeros. Most searches thus compare only numbers.
#pragma once

#include <algorithm>
#include <array>

#include "io/bytes.h"

namespace lookaside {

class BoundaryNode {
 public:
  static constexpr unsigned kSlots = 16;
  static constexpr size_t kHeadBytes = sizeof(uint32_t);
  using Heads = std::array<uint32_t, kSlots>;  // UINT32_MAX where unused
  // All that most searches read of a node.
  static constexpr size_t kUsualBytes = 144;

  static uint32_t headOf(Bytes rest) { return static_cast<uint32_t>(leadingWord(rest) >> 32); }
  static Bytes tailOf(Bytes rest) { return rest.substr(std::min(rest.size(), kHeadBytes)); }

  // `bytes` start with the node. Eight bytes after their end must be readable.
  explicit BoundaryNode(Bytes bytes) {
    ByteReader reader(bytes);
    heads_ = reader.take(sizeof(Heads)).data();
    count_ = reader.fixed<uint8_t>();
    level_ = reader.fixed<uint8_t>();
    width_ = reader.fixed<uint8_t>();
    if (count_ > kSlots || width_ > 7) throwDamage("a node of its ranges has an impossible size");
    targets_ = reader.take(size_t{count_} * width_).data();
    prefix_ = reader.sized();
    tails_ = reader.rest();
  }

  // 0 for a leaf.
  unsigned level() const { return level_; }
  uint64_t target(unsigned slot) const { return loadNarrow(targets_ + size_t{slot} * width_, width_); }

  // How many of the boundaries are not above `key`.
  unsigned rank(Bytes key) const {
    // A prefix is a few bytes long, for which a loop beats a call.
    for (size_t i = 0; i < prefix_.size(); i++) {
      if (i == key.size()) return 0;
      if (key[i] != prefix_[i]) return static_cast<uint8_t>(key[i]) < static_cast<uint8_t>(prefix_[i]) ? 0 : count_;
    }
    key.remove_prefix(prefix_.size());
    const uint32_t wanted = headOf(key);
    unsigned below = 0;
    unsigned upTo = 0;
    for (unsigned slot = 0; slot < kSlots; slot++) {
      const auto head = load<uint32_t>(heads_ + slot * kHeadBytes);
      below += head < wanted ? 1 : 0;
      upTo += head <= wanted ? 1 : 0;
    }
    upTo = std::min(upTo, count_);
    return below >= upTo ? upTo : rankTails(below, upTo, tailOf(key));
  }

 private:
  // `rank`, among the slots from `first` up to `end`, whose heads equal the key's.
  unsigned rankTails(unsigned first, unsigned end, Bytes tail) const {
    ByteReader reader(tails_);
    for (unsigned slot = 0; slot < first; slot++) reader.sized();
    while (first < end && reader.sized() <= tail) first++;
    return first;
  }

  const char* heads_;
  unsigned count_;
  unsigned level_;
  unsigned width_;
  const char* targets_;
  Bytes prefix_;
  Bytes tails_;
};

}  // namespace lookaside
