#pragma once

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

// Sorts as many records as fit in a fixed amount of memory. Records fill it from the front, their slots from the back.
class SortBuffer final : public RecordSource {
 public:
  explicit SortBuffer(size_t capacity = 0) : capacity_(capacity / sizeof(Slot) * sizeof(Slot)) {}

  static size_t bytesFor(size_t length) { return Record::kHeadBytes + length + 2 * sizeof(Slot); }

  bool empty() const { return count_ == 0; }
  // False if there is no room.
  bool add(Pieces key, Pieces payload);
  // Equal keys keep their order. Afterwards `next` gives the records.
  void sort(Progress& progress);
  bool next(Record& record) override;
  void clear() { used_ = count_ = given_ = 0; }

 private:
  struct Slot {
    uint64_t digits;  // seven bytes of the key, then how many it has left there, up to 8
    uint64_t offset;
  };
  struct Range;

  Slot* slots() const { return reinterpret_cast<Slot*>(memory_.data() + capacity_) - count_; }
  Record recordOf(const Slot& slot) const { return Record::at(memory_.data() + slot.offset); }

  size_t capacity_;
  Pages memory_;
  size_t used_ = 0;
  size_t count_ = 0;
  size_t given_ = 0;
};

}  // namespace lookaside
