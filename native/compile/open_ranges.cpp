#include "compile/open_ranges.h"

namespace lookaside {

void OpenRanges::push(Item item) {
  bytes_ += bytesIn(item);
  items_.push_back(std::move(item));
  if (bytes_ > memoryBytes_ && items_.size() > 1) spillLowerHalf();
}

void OpenRanges::pop() {
  bytes_ -= bytesIn(items_.back());
  items_.pop_back();
  if (items_.empty() && !spills_.empty()) readLastSpill();
}

void OpenRanges::spillLowerHalf() {
  const auto kept = items_.begin() + static_cast<ptrdiff_t>(items_.size() / 2);
  std::string spill;
  for (auto item = items_.begin(); item != kept; ++item) {
    appendVarint(spill, item->end.size());
    spill += item->end;
    appendVarint(spill, item->target);
    bytes_ -= bytesIn(*item);
  }
  items_.erase(items_.begin(), kept);
  spills_.push_back({file_.size(), spill.size()});
  file_.append(spill);
}

void OpenRanges::readLastSpill() {
  std::string spill(spills_.back().length, '\0');
  file_.read(spills_.back().offset, spill.data(), spill.size());
  spills_.pop_back();
  for (ByteReader reader(spill); !reader.done();) {
    // The members of a braced list are evaluated in order.
    items_.push_back({std::string(reader.sized()), reader.varint()});
    bytes_ += bytesIn(items_.back());
  }
}

}  // namespace lookaside
