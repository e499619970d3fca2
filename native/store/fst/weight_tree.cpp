#include "store/fst/weight_tree.h"

#include <algorithm>

namespace lookaside {
namespace {

constexpr unsigned kLevelBits = 4;
static_assert(WeightTree::kFanOut == 1 << kLevelBits);

}  // namespace

WeightTree::WeightTree(NarrowArray weights, uint64_t keys) : weights_(weights), levelStarts_{0, keys} {
  for (uint64_t size = keys; size > 1;) {
    size = (size + kFanOut - 1) / kFanOut;
    levelStarts_.push_back(levelStarts_.back() + size);
  }
  if (levelStarts_.back() != weights.size()) throw Damage("its table of weights does not fit its number of keys");
}

WeightTree::Span WeightTree::measure(unsigned level, uint64_t begin, uint64_t end) const {
  // A weight has at most 56 bits. With its place in the low ones, a plain maximum finds the first of the heaviest.
  uint64_t best = 0;
  const uint64_t last = levelStarts_[level] + end - 1;
  for (uint64_t back = 0; back < end - begin; back++) best = std::max(best, weights_.at(last - back) << 8 | back);
  const uint64_t heaviest = end - 1 - (best & 0xFF);
  return {best >> 8, heaviest << (kLevelBits * level), begin, static_cast<uint32_t>(end - begin), level};
}

void WeightTree::push(unsigned level, uint64_t begin, uint64_t end) {
  if (begin >= end || !mayMeasure(level, begin, end)) return;
  heap_.push_back(measure(level, begin, end));
  std::push_heap(heap_.begin(), heap_.end());
}

void WeightTree::start(uint64_t begin, uint64_t end) {
  if (begin > end || end > levelStarts_[1]) throwDamage("an ordinal lies beyond the last key");
  heap_.clear();
  pager_ = Pager::current;
  // Whole blocks are left to the level above; only the ragged ends are looked at here.
  unsigned level = 0;
  for (; end - begin > 2 * kFanOut; level++) {
    const uint64_t firstBlock = (begin + kFanOut - 1) / kFanOut;
    const uint64_t endBlock = end / kFanOut;
    push(level, begin, firstBlock * kFanOut);
    push(level, endBlock * kFanOut, end);
    begin = firstBlock;
    end = endBlock;
  }
  push(level, begin, end);
}

bool WeightTree::next(uint64_t& ordinal, uint64_t& weight) {
  if (heap_.empty()) return false;
  std::pop_heap(heap_.begin(), heap_.end());
  Span span = heap_.back();
  heap_.pop_back();
  // The winner lies under this span's heaviest. Go down to it, leaving its neighbours on each level for later.
  for (;;) {
    const uint64_t heaviest = span.ordinal >> (kLevelBits * span.level);
    push(span.level, span.begin, heaviest);
    push(span.level, heaviest + 1, span.begin + span.length);
    if (span.level == 0) break;
    const uint64_t size = levelStarts_[span.level] - levelStarts_[span.level - 1];
    const uint64_t end = std::min(size, (heaviest + 1) * kFanOut);
    if (!mayMeasure(span.level - 1, heaviest * kFanOut, end)) {
      span.ordinal = kUnread;
      break;
    }
    span = measure(span.level - 1, heaviest * kFanOut, end);
  }
  ordinal = span.ordinal;
  weight = span.weight;
  return true;
}

}  // namespace lookaside
