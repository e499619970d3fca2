#include "compile/sort_buffer.h"

#include <algorithm>
#include <vector>

namespace lookaside {
namespace {

constexpr size_t kDigitBytes = 7;
constexpr size_t kSmallRange = 24;
// The ends of so many piles stay in the processor's nearer caches.
constexpr unsigned kMostPileBits = 12;
constexpr size_t kMostPrefixBytes = 256;
constexpr size_t kPrefetchDistance = 16;

// With the count in the low byte, a key sorts before its extensions even when they go on with zeros.
uint64_t digitsOf(const Record& record, size_t depth) {
  return (record.wordAt(depth) & ~uint64_t{0xFF}) | std::min(record.key.size() - depth, kDigitBytes + 1);
}

// Makes a pile's number of the highest bits in which some digits differ. Text varies in only some bits of each byte,
// and decimals in four, so it takes those of up to three bytes.
class PileChooser {
 public:
  PileChooser(uint64_t differing, unsigned mostBits) {
    for (Field& field : fields_) {
      if (differing == 0 || bits_ == mostBits) break;
      const unsigned end = highestBit(differing) + 1;
      const unsigned width = std::min((end - 1) % 8 + 1, mostBits - bits_);
      field = {end - width, width, (uint64_t{1} << width) - 1};
      differing &= (uint64_t{1} << field.shift) - 1;
      bits_ += width;
    }
  }

  size_t piles() const { return size_t{1} << bits_; }
  size_t operator()(uint64_t digits) const {
    size_t pile = 0;
    for (const Field& field : fields_) pile = pile << field.width | (digits >> field.shift & field.mask);
    return pile;
  }

 private:
  struct Field {
    unsigned shift;
    unsigned width;
    uint64_t mask;
  };

  std::array<Field, 3> fields_{};
  unsigned bits_ = 0;
};

// A counting sort by pile, by way of `spare`. Leaves in `ends` where each pile ends.
template <class Slot>
void deal(Slot* first, Slot* last, Slot* spare, const PileChooser pileOf, std::vector<size_t>& ends) {
  ends.assign(pileOf.piles(), 0);
  for (const Slot* slot = first; slot != last; slot++) ends[pileOf(slot->digits)]++;
  size_t start = 0;
  for (size_t& each : ends) start += std::exchange(each, start);
  for (const Slot* slot = first; slot != last; slot++) spare[ends[pileOf(slot->digits)]++] = *slot;
  std::copy_n(spare, last - first, first);
}

template <class Slot>
void insertionSort(Slot* first, Slot* last) {
  for (Slot* next = first; next != last; next++) {
    const Slot slot = *next;
    Slot* hole = next;
    for (; hole != first && slot.digits < hole[-1].digits; hole--) *hole = hole[-1];
    *hole = slot;
  }
}

}  // namespace

// Slots whose keys agree on their first `depth` bytes.
struct SortBuffer::Range {
  Slot* first;
  Slot* last;
  size_t depth;
};

Bytes SortBuffer::makeSlots() {
  Slot* const first = slots();
  const char* head = memory_.data();
  Bytes prefix = Record::at(head).key.substr(0, kMostPrefixBytes);
  for (Slot* slot = first; slot != first + count_; slot++) {
    const Record record = Record::at(head);
    prefix = prefix.substr(0, sharedPrefix(prefix, record.key));
    slot->record = head;
    head += record.stored().size();
    prefetchNear(head + 1024);
  }
  for (Slot* slot = first; slot != first + count_; slot++) {
    slot->digits = digitsOf(Record::at(slot->record), prefix.size());
  }
  return prefix;
}

// A stable radix sort, most significant bits first. It reads the slots alone, and goes back to the keys only for a
// range whose digits are all the same.
Bytes SortBuffer::sort(Progress& progress) {
  if (empty()) return {};
  const Bytes prefix = makeSlots();
  std::vector<Range> todo{{slots(), slots() + count_, prefix.size()}};
  std::vector<size_t> ends;
  const auto sortSmallPiles = [&todo](Slot* first, Slot* last, size_t depth) {
    insertionSort(first, last);
    for (Slot *start = first, *end = first; start != last; start = end) {
      while (end != last && end->digits == start->digits) end++;
      if (end - start > 1) todo.push_back({start, end, depth});
    }
  };
  while (!todo.empty()) {
    const auto [first, last, depth] = todo.back();
    todo.pop_back();
    progress.check();
    const auto count = static_cast<size_t>(last - first);
    uint64_t differing = 0;
    for (const Slot* slot = first; slot != last; slot++) differing |= slot->digits ^ first->digits;

    if (differing == 0) {
      if ((first->digits & 0xFF) <= kDigitBytes) continue;  // the keys are equal
      for (Slot* slot = first; slot != last; slot++)
        slot->digits = digitsOf(Record::at(slot->record), depth + kDigitBytes);
      todo.push_back({first, last, depth + kDigitBytes});
    } else if (count <= kSmallRange) {
      sortSmallPiles(first, last, depth);
    } else {
      deal(first, last, slots() + count_, PileChooser(differing, std::min(highestBit(count) + 2, kMostPileBits)), ends);
      // No slot leaves its pile, so one insertion sort serves all the small piles between two large ones.
      size_t small = 0;
      size_t start = 0;
      for (const size_t end : ends) {
        if (end - start > kSmallRange) {
          sortSmallPiles(first + small, first + start, depth);
          todo.push_back({first + start, first + end, depth});
          small = end;
        }
        start = end;
      }
      sortSmallPiles(first + small, last, depth);
    }
  }
  return prefix;
}

bool SortBuffer::next(Record& record) {
  if (given_ == count_) return false;
  const Slot* const slot = slots() + given_++;
  if (given_ + kPrefetchDistance < count_) {
    prefetchNear(slot + 2 * kPrefetchDistance);
    prefetchNear(slot[kPrefetchDistance].record);
    prefetchNear(slot[kPrefetchDistance].record + 64);
  }
  record = Record::at(slot->record);
  return true;
}

}  // namespace lookaside
