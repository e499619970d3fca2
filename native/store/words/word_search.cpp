#include "store/words/word_search.h"

#include <algorithm>
#include <cmath>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// The postings that a query may read, for each unit of the square root of the keys: 10,000 among a million.
constexpr double kPostingsPerRoot = 10;
// Once the words could single out a key this many times over, a third of those will do.
constexpr double kAmpleRarity = 2;
// With these, no sum passes 16 bits.
constexpr size_t kMostLists = 64;
constexpr double kMassOfRarest = 1000;

uint64_t postingsIn(Stretch list) { return list.end - list.begin; }

}  // namespace

WordSearch::WordSearch(const WordIndex& index)
    : index_(index),
      mostPostings_(static_cast<uint64_t>(kPostingsPerRoot * std::sqrt(static_cast<double>(index.keys())))),
      sums_(kBlockSeats),
      touched_(mostPostings_) {}

double WordSearch::prepare(const std::vector<Word>& words) {
  lists_.clear();
  for (const Word& word : words) {
    countSteps(8);
    if (const Stretch list = index_.words().listOf(word.text); postingsIn(list) > 0) lists_.push_back({list, 0});
  }
  const auto order = [](const List& list) { return std::pair(postingsIn(list.unread), list.unread.begin); };
  std::sort(lists_.begin(), lists_.end(), [&](const List& a, const List& b) { return order(a) < order(b); });
  const auto same = [&](const List& a, const List& b) { return order(a) == order(b); };
  lists_.erase(std::unique(lists_.begin(), lists_.end(), same), lists_.end());

  size_t kept = 0;
  double rarity = 0;
  fullMass_ = 0;
  for (uint64_t read = 0; kept < std::min(lists_.size(), kMostLists); kept++) {
    const uint64_t postings = postingsIn(lists_[kept].unread);
    read += postings;
    if (read > (rarity < kAmpleRarity * index_.rarity().of(1) ? mostPostings_ : mostPostings_ / 3)) break;
    const double own = index_.rarity().of(postings);
    lists_[kept].mass = static_cast<uint16_t>(1 + kMassOfRarest * own);
    fullMass_ += lists_[kept].mass;
    rarity += own;
  }
  lists_.resize(kept);
  return rarity / index_.rarity().of(1);
}

const std::vector<WordSearch::Candidate>& WordSearch::run(size_t count) {
  best_.clear();
  // A search that was stopped leaves its sums behind.
  while (touchedCount_ > 0) sums_[touched_[--touchedCount_]] = 0;
  for (const List& list : lists_) {
    const Bytes postings = index_.wordLists().bytesAt(list.unread.begin, postingsIn(list.unread));
    if (Pager::current != nullptr) Pager::current->ask(postings);
  }
  for (uint64_t first = 0; first < index_.keys();) {
    const uint64_t next = addBlock(first);
    // A key that only ties with one of an earlier block has the greater rank.
    const auto leastMass = [&] { return best_.size() < count ? 1 : best_.back().mass + (best_.back().rank < first); };
    uint32_t least = leastMass();
    uint16_t* const sums = sums_.data();
    const uint16_t* const touched = touched_.data();
    for (size_t i = 0, end = touchedCount_; i < end; i++) {
      const uint32_t mass = std::exchange(sums[touched[i]], 0);
      if (LOOKASIDE_UNLIKELY(mass >= least)) {
        consider({first + touched[i], mass}, count);
        least = leastMass();
      }
    }
    touchedCount_ = 0;
    first = next;
  }
  return best_;
}

// Adds up the postings of the block of ranks from `first` on. Returns the first rank that is left in any list.
uint64_t WordSearch::addBlock(uint64_t first) {
  countSteps(static_cast<int64_t>(lists_.size()));
  const NarrowArray postings = index_.wordLists();
  const uint64_t listedFirst = index_.keys() - first;  // as the lists have it
  uint16_t* const sums = sums_.data();
  uint16_t* const touched = touched_.data();
  uint64_t next = index_.keys();
  for (List& list : lists_) {
    const uint16_t mass = list.mass;
    size_t count = touchedCount_;
    uint64_t place = list.unread.begin;
    for (; place < list.unread.end; place++) {
      const uint64_t offset = listedFirst - postings.at(place);
      if (offset >= kBlockSeats) {
        next = std::min(next, first + offset);
        break;
      }
      sums[offset] = static_cast<uint16_t>(sums[offset] + mass);
      touched[count++] = static_cast<uint16_t>(offset);
    }
    list.unread.begin = place;
    touchedCount_ = count;
  }
  if (next <= first) throwDamage("a list of the word index is out of order");
  return next;
}

void WordSearch::consider(Candidate candidate, size_t count) {
  if (candidate.rank >= index_.keys()) throwDamage("a word is in a key that does not exist");
  const auto place = std::find_if(best_.begin(), best_.end(), [&](const Candidate& other) {
    return candidate.mass != other.mass ? candidate.mass > other.mass : candidate.rank < other.rank;
  });
  best_.insert(place, candidate);
  if (best_.size() > count) best_.pop_back();
}

}  // namespace lookaside
