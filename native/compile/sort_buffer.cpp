#include "compile/sort_buffer.h"

#include <algorithm>
#include <array>
#include <vector>

namespace lookaside {
namespace {

constexpr size_t kDigitBytes = 7;
constexpr size_t kSmallRange = 32;
constexpr size_t kPrefetchDistance = 16;

// With the count in the low byte, a key sorts before its extensions even when they go on with zeros.
uint64_t digitsOf(Bytes key, size_t depth) {
  const Bytes rest = key.substr(depth);
  return (leadingWord(rest) & ~uint64_t{0xFF}) | std::min(rest.size(), kDigitBytes + 1);
}

// Deals the slots, in place, into 256 piles by the byte of their digits at `shift`. Returns where each pile ends.
template <class Slot>
std::array<Slot*, 256> deal(Slot* first, Slot* last, unsigned shift) {
  const auto pileOf = [shift](const Slot& slot) { return slot.digits >> shift & 0xFF; };
  std::array<size_t, 256> sizes{};
  for (const Slot* slot = first; slot != last; slot++) sizes[pileOf(*slot)]++;
  std::array<Slot*, 256> fronts;
  std::array<Slot*, 256> ends;
  for (size_t pile = 0; pile < 256; pile++) {
    fronts[pile] = first;
    ends[pile] = first += sizes[pile];
  }
  // Each swap puts one slot in its pile. Sweeping, rather than chasing the displaced slot, keeps the swaps
  // independent of each other, so that their cache misses overlap.
  for (bool unfinished = true; unfinished;) {
    unfinished = false;
    for (size_t pile = 0; pile < 256; pile++) {
      for (Slot* slot = fronts[pile]; slot < ends[pile]; slot++) std::swap(*slot, *fronts[pileOf(*slot)]++);
      unfinished |= fronts[pile] != ends[pile];
    }
  }
  return ends;
}

}  // namespace

// Slots whose keys agree on their first `depth` bytes.
struct SortBuffer::Range {
  Slot* first;
  Slot* last;
  size_t depth;
};

bool SortBuffer::add(Pieces key, Pieces payload) {
  const std::array lengths{static_cast<uint32_t>(lengthOf(key)), static_cast<uint32_t>(lengthOf(payload))};
  if (used_ + Record::kHeadBytes + lengths[0] + lengths[1] + (count_ + 1) * sizeof(Slot) > capacity_) return false;
  if (memory_.size() == 0) memory_ = Pages::zeroed(capacity_);
  char* const head = memory_.data() + used_;
  char* out = head + bytesOf(lengths).copy(head, Record::kHeadBytes);
  for (const Bytes piece : key) out += piece.copy(out, piece.size());
  for (const Bytes piece : payload) out += piece.copy(out, piece.size());
  count_++;
  *slots() = {digitsOf(Record::at(head).key, 0), used_};
  used_ = static_cast<size_t>(out - memory_.data());
  return true;
}

// A radix sort, most significant byte first. It reads the slots alone, and goes back to the keys only for a range
// whose digits are all the same.
void SortBuffer::sort(Progress& progress) {
  if (empty()) return;
  std::vector<Range> todo{{slots(), slots() + count_, 0}};
  while (!todo.empty()) {
    const auto [first, last, depth] = todo.back();
    todo.pop_back();
    progress.check();
    uint64_t differing = 0;
    for (const Slot* slot = first; slot != last; slot++) differing |= slot->digits ^ first->digits;

    if (differing == 0 && (first->digits & 0xFF) <= kDigitBytes) {
      std::sort(first, last, [](const Slot& a, const Slot& b) { return a.offset < b.offset; });
    } else if (differing == 0) {
      for (Slot* slot = first; slot != last; slot++) slot->digits = digitsOf(recordOf(*slot).key, depth + kDigitBytes);
      todo.push_back({first, last, depth + kDigitBytes});
    } else if (static_cast<size_t>(last - first) <= kSmallRange) {
      std::sort(first, last, [](const Slot& a, const Slot& b) { return a.digits < b.digits; });
      for (Slot *start = first, *end = first; start != last; start = end) {
        while (end != last && end->digits == start->digits) end++;
        if (end - start > 1) todo.push_back({start, end, depth});
      }
    } else {
      Slot* start = first;
      for (Slot* end : deal(first, last, std::max(highestBit(differing), 7U) - 7)) {
        if (end - start > 1) todo.push_back({start, end, depth});
        start = end;
      }
    }
  }
}

bool SortBuffer::next(Record& record) {
  if (given_ == count_) return false;
  if (given_ + kPrefetchDistance < count_) {
    const char* ahead = memory_.data() + slots()[given_ + kPrefetchDistance].offset;
    prefetchNear(ahead);
    prefetchNear(ahead + 64);
  }
  record = recordOf(slots()[given_++]);
  return true;
}

}  // namespace lookaside
