#include "compile/words/gram_inverter.h"

#include <algorithm>

namespace lookaside {
namespace {

// The table is emptied between keys, once a quarter is used. Even the longest key, in which folding can make three
// times as many distinct grams as it has bytes, then leaves a third of it free.
constexpr unsigned kSlotBits = 19;
constexpr size_t kSlots = size_t{1} << kSlotBits;
constexpr size_t kMostPostings = 1 << 20;

}  // namespace

GramInverter::GramInverter(const BuildContext& context)
    : progress_(context.progress),
      mostPostings_(std::min(context.memoryBytes / 4, kMostPostings)),
      sorter_(context.memoryBytes, context.settings.spillDirectory, context.progress),
      table_(Pages::zeroed(kSlots * sizeof(Slot))) {}

void GramInverter::addKey(const std::vector<Word>& words) {
  grams_.clear();
  for (const Word& word : words) appendGrams(word.text, grams_);
  for (const Gram gram : grams_) add(gram);
  key_++;
  if (postings_.size() >= mostPostings_ || usedSlots_.size() >= kSlots / 4) flush();
}

inline void GramInverter::add(Gram gram) {
  auto index = static_cast<uint32_t>(gram * 0x9E3779B97F4A7C15 >> (64 - kSlotBits));
  while (slots()[index].gram != gram && slots()[index].gram != 0) index = (index + 1) % kSlots;
  Slot& slot = slots()[index];
  if (slot.gram == 0) {
    usedSlots_.push_back(index);
  } else if (slot.lastKey == key_) {
    return;
  }
  slot = {gram, key_, slot.count + 1};
  postings_.push_back({index, key_});
}

// A counting sort, during which a slot's count is where its next number goes.
void GramInverter::flush() {
  progress_.check();
  uint32_t start = 0;
  for (const uint32_t index : usedSlots_) start += std::exchange(slots()[index].count, start);
  grouped_.resize(postings_.size());
  for (const Posting& posting : postings_) grouped_[slots()[posting.slot].count++] = posting.key;

  start = 0;
  for (const uint32_t index : usedSlots_) {
    const Slot slot = std::exchange(slots()[index], {});
    const Bytes keys(reinterpret_cast<const char*>(grouped_.data() + start), (slot.count - start) * sizeof(uint32_t));
    sorter_.add({bytesOf(swapBytes64(slot.gram))}, {keys});
    start = slot.count;
  }
  usedSlots_.clear();
  postings_.clear();
}

void GramInverter::finish(GramLists& lists) {
  flush();
  const std::unique_ptr<RecordSource> sorted = sorter_.finish();
  Record record;
  for (bool more = sorted->next(record); more;) {
    GramLists::Head head{leadingWord(record.key), 0};
    for (; more && leadingWord(record.key) == head.gram; more = sorted->next(record)) {
      progress_.check();
      lists.numbers_.append(record.payload);
      head.count += record.payload.size() / sizeof(uint32_t);
    }
    lists.heads_.append(bytesOf(head));
  }
}

}  // namespace lookaside
