#pragma once

#include <string>
#include <vector>

#include "io/scratch_file.h"

namespace lookaside {

// A stack of the ranges that hold the place that a sweep has reached. Every range of a table may lie inside the one
// before it, so the bottom of a deep stack waits in a scratch file.
class OpenRanges {
 public:
  struct Item {
    std::string end;
    uint64_t target;
  };

  OpenRanges(size_t memoryBytes, std::string directory) : memoryBytes_(memoryBytes), file_(std::move(directory)) {}

  bool empty() const { return items_.empty(); }
  const Item& top() const { return items_.back(); }
  void push(Item item);
  void pop();

 private:
  struct Spill {
    uint64_t offset;
    size_t length;
  };

  static size_t bytesIn(const Item& item) { return sizeof item + item.end.size(); }
  void spillLowerHalf();
  void readLastSpill();

  size_t memoryBytes_;
  std::vector<Item> items_;  // empty only if nothing is spilled
  size_t bytes_ = 0;
  ScratchFile file_;
  std::vector<Spill> spills_;
};

}  // namespace lookaside
