#include "compile/grouper.h"

#include <algorithm>

namespace lookaside {

void Grouper::add(const Entry& entry, uint64_t row) {
  if (!started_) {
    started_ = true;
    others_.clear();
    return hold(first_, entry, row);
  }
  const Bytes spelling = spellingOf(entry.key);
  if (spelling == spellingOf(first_.key)) return repeat(first_, entry, row);
  if (const auto found = others_.find(spelling); found != others_.end()) return repeat(found->second, entry, row);
  hold(others_[std::string(spelling)], entry, row);
}

void Grouper::hold(Held& held, const Entry& entry, uint64_t row) const {
  held.key = entry.key;
  held.weight = entry.weight;
  held.row = row;
  if (settings_.duplicates == Duplicates::kCollect) {
    held.value.assign({{}, Tag::kList});
    held.value.collect(entry.value, settings_.spillDirectory);
  } else {
    held.value.assign(entry.value);
  }
}

void Grouper::repeat(Held& held, const Entry& entry, uint64_t row) const {
  switch (settings_.duplicates) {
    case Duplicates::kError:
      if (held.value.equals(entry.value) && held.weight == entry.weight) return;
      [[fallthrough]];
    case Duplicates::kRefuse:
      throw DuplicateKey(entry.key, held.row, row);
    case Duplicates::kFirst:
      return;
    case Duplicates::kLast:
      return hold(held, entry, row);
    case Duplicates::kCollect:
      // The one repeat that cannot be collected is one too many.
      if (held.value.size() + entry.value.bytes.size() > kMaxValueBytes) throw DuplicateKey(entry.key, held.row, row);
      held.weight = std::max(held.weight, entry.weight);
      return held.value.collect(entry.value, settings_.spillDirectory);
  }
}

const std::vector<Entry>& Grouper::finish() {
  started_ = false;
  entries_.clear();
  entries_.push_back({first_.key, first_.value.finish(), first_.weight});
  if (others_.empty()) return entries_;
  for (auto& [spelling, held] : others_) entries_.push_back({held.key, held.value.finish(), held.weight});
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) { return a.key < b.key; });
  return entries_;
}

}  // namespace lookaside
