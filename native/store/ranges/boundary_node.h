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
  static constexpr size_t kKeyPadding = 8;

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

  // How many of the boundaries are not above `key`, after which `kKeyPadding` zeros must follow.
  unsigned rank(Bytes key) const {
    if (!hasPrefix(key)) return key < prefix_ ? 0 : count_;
    key.remove_prefix(prefix_.size());
    const auto wanted = static_cast<uint32_t>(leadingWord({key.data(), kKeyPadding}) >> 32);
    unsigned upTo = 0;
    // Left as a loop, this becomes four vector comparisons that wait for nothing but the key.
    LOOKASIDE_KEEP_LOOP
    for (unsigned slot = 0; slot < kSlots; slot++) upTo += head(slot) <= wanted ? 1 : 0;
    return upTo > 0 && head(upTo - 1) == wanted ? rankTails(wanted, tailOf(key)) : std::min(upTo, count_);
  }

 private:
  uint32_t head(unsigned slot) const { return load<uint32_t>(heads_ + slot * kHeadBytes); }

  bool hasPrefix(Bytes key) const {
    if (prefix_.size() > 7 || prefix_.size() > key.size()) return startsWith(key, prefix_);
    const auto width = static_cast<unsigned>(prefix_.size());
    return loadNarrow(key.data(), width) == loadNarrow(prefix_.data(), width);
  }

  // `rank`, for a key whose head some slots have too.
  unsigned rankTails(uint32_t wanted, Bytes tail) const {
    ByteReader reader(tails_);
    unsigned slot = 0;
    for (; slot < count_ && head(slot) < wanted; slot++) reader.sized();
    while (slot < count_ && head(slot) == wanted && reader.sized() <= tail) slot++;
    return slot;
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
