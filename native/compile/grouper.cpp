#include "compile/grouper.h"

#include <algorithm>

#include "store/group.h"

namespace lookaside {
namespace {

constexpr uint64_t kProgressStep = 4096;
// A longer record is not copied on the chance that it is alone in its group.
constexpr size_t kMostCopiedBytes = 64 << 10;

Entry entryOf(const Record& record, Bytes folded, uint64_t& row) {
  ByteReader payload(record.payload);
  row = payload.varint();
  bool more = false;
  return readEntry(payload, folded, more);
}

}  // namespace

Grouper::Grouper(const BuildSettings& settings, std::unique_ptr<RecordSource> sorted, size_t keyStart,
                 Progress& progress)
    : settings_(settings),
      sorted_(std::move(sorted)),
      keyStart_(keyStart),
      progress_(progress),
      more_(sorted_->next(record_)) {}

inline void Grouper::pull() {
  more_ = sorted_->next(record_);
  if (!more_) sorted_.reset();  // the writer has a use for its memory
  if (++unreported_ == kProgressStep || !more_) progress_.advance(std::exchange(unreported_, 0));
}

const Grouper::Group& Grouper::next() {
  // Most keys come once, and then one copy of the record, which outlasts a look at the next, is all that is needed.
  const bool mayStand = settings_.duplicates != Duplicates::kCollect && record_.payload.size() <= kMostCopiedBytes;
  const Bytes kept = record_.stored().substr(0, mayStand ? Bytes::npos : Record::kHeadBytes + record_.key.size());
  if (copy_.size() < kept.size()) copy_.resize(2 * kept.size());
  kept.copy(copy_.data(), kept.size());
  const Bytes sortKey(copy_.data() + Record::kHeadBytes, record_.key.size());
  const Record first{sortKey, {sortKey.data() + sortKey.size(), mayStand ? record_.payload.size() : 0}};
  const auto goesOn = [&] { return more_ && record_.key == sortKey; };
  group_.key = sortKey.substr(keyStart_);
  group_.entries.resize(1);

  if (!mayStand) add(record_, true);
  pull();
  if (mayStand && !goesOn()) {
    uint64_t row = 0;
    group_.entries[0] = entryOf(first, group_.key, row);
    return group_;
  }
  if (mayStand) add(first, true);
  for (; goesOn(); pull()) add(record_, false);

  group_.entries[0] = {first_.key, first_.value.finish(), first_.weight};
  if (others_.empty()) return group_;
  for (auto& [spelling, held] : others_) group_.entries.push_back({held.key, held.value.finish(), held.weight});
  std::sort(group_.entries.begin(), group_.entries.end(), [](const Entry& a, const Entry& b) { return a.key < b.key; });
  return group_;
}

void Grouper::add(const Record& record, bool isFirst) {
  uint64_t row = 0;
  const Entry entry = entryOf(record, group_.key, row);
  if (isFirst) {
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

}  // namespace lookaside
