#pragma once

#include <array>
#include <initializer_list>

#include "compile/record.h"
#include "io/job.h"
#include "io/pages.h"

namespace lookaside {

// A key or a payload, given in parts so that nobody has to join them first.
using Pieces = std::initializer_list<Bytes>;

inline size_t lengthOf(Pieces pieces) {
  size_t length = 0;
  for (const Bytes piece : pieces) length += piece.size();
  return length;
}

// Sorts as many records as fit in a fixed amount of memory. Each leaves room behind them all for two slots: the one
// that is sorted in its stead, and a spare to move that to.
class SortBuffer final : public RecordSource {
 public:
  explicit SortBuffer(size_t capacity) : capacity_(capacity) {}

  // What one record needs, with the padding before the slots.
  static size_t bytesFor(size_t length) { return Record::kHeadBytes + length + 3 * sizeof(Slot); }

  size_t capacity() const { return capacity_; }
  bool empty() const { return count_ == 0; }

  // False if there is no room.
  bool add(Pieces key, Pieces payload) {
    const std::array lengths{static_cast<uint32_t>(lengthOf(key)), static_cast<uint32_t>(lengthOf(payload))};
    if (bytesFor(lengths[0] + size_t{lengths[1]}) + used_ + 2 * count_ * sizeof(Slot) > capacity_) return false;
    if (memory_.size() == 0) memory_ = Pages::zeroed(capacity_);
    char* out = memory_.data() + used_;
    out += bytesOf(lengths).copy(out, Record::kHeadBytes);
    for (const Bytes piece : key) out += piece.copy(out, piece.size());
    for (const Bytes piece : payload) out += piece.copy(out, piece.size());
    used_ = static_cast<size_t>(out - memory_.data());
    count_++;
    return true;
  }

  // Equal keys keep their order. Afterwards `next` gives the records. Returns a prefix that all keys share.
  Bytes sort(Progress& progress);
  bool next(Record& record) override;
  void clear() { used_ = count_ = given_ = 0; }

 private:
  struct Slot {
    uint64_t digits;  // seven bytes of the key, then how many it has left there, up to 8
    const char* record;
  };
  struct Range;

  Slot* slots() const { return reinterpret_cast<Slot*>(memory_.data() + (used_ | (sizeof(Slot) - 1)) + 1); }
  // Makes a slot for each record, and returns the prefix that their digits follow.
  Bytes makeSlots();

  size_t capacity_;
  Pages memory_;
  size_t used_ = 0;
  size_t count_ = 0;
  size_t given_ = 0;
};

}  // namespace lookaside
