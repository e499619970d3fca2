#pragma once

#include <vector>

#include "io/pager.h"

namespace lookaside {

// The keys' weights by ordinal, then the greatest of each `kFanOut` of those, and so on up to a single number.
// It hands out a range's ordinals heaviest first, at a cost that grows with the logarithm of the range.
class WeightTree {
 public:
  static constexpr uint64_t kFanOut = 16;
  // Stands in for an ordinal that a postponed attempt could not reach.
  static constexpr uint64_t kUnread = UINT64_MAX;

  WeightTree(NarrowArray weights, uint64_t keys);

  // Starts on the ordinals from `begin` up to `end`.
  void start(uint64_t begin, uint64_t end);
  // The heaviest ordinal not yet given, the lowest among equals. False once there is none.
  bool next(uint64_t& ordinal, uint64_t& weight);

 private:
  // A few neighbours on one level, and the heaviest of them. No two spans on the heap cover the same ordinal.
  struct Span {
    uint64_t weight;
    uint64_t ordinal;  // the first one under the heaviest
    uint64_t begin;
    uint32_t length;
    uint32_t level;

    bool operator<(const Span& other) const {
      return weight != other.weight ? weight < other.weight : ordinal > other.ordinal;
    }
  };

  bool mayMeasure(unsigned level, uint64_t begin, uint64_t end) const {
    return pager_ == nullptr || pager_->mayRead(weights_.bytesAt(levelStarts_[level] + begin, end - begin));
  }
  Span measure(unsigned level, uint64_t begin, uint64_t end) const;
  void push(unsigned level, uint64_t begin, uint64_t end);

  NarrowArray weights_;
  std::vector<uint64_t> levelStarts_;  // and the end of the last
  std::vector<Span> heap_;
  Pager* pager_ = nullptr;  // as of `start`
};

}  // namespace lookaside
