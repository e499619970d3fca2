#include "store/words/overlap_search.h"

#include <algorithm>
#include <cmath>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// So many sums are tested against the bar at once, in a loop that compilers turn into vector instructions.
constexpr size_t kScanSeats = 64;

constexpr double kSkip = 0.3, kStart = 0.7;

bool isBetter(const OverlapSearch::Candidate& a, const OverlapSearch::Candidate& b) {
  return a.merit != b.merit ? a.merit > b.merit : a.seat < b.seat;
}

double fourthPower(double x) { return (x * x) * (x * x); }
double fourthRoot(double x) { return std::sqrt(std::sqrt(x)); }
double cube(uint64_t x) { return static_cast<double>(x * x) * static_cast<double>(x); }

}  // namespace

void OverlapSearch::readGrams(const std::vector<Word>& words) {
  spelled_.clear();
  for (const Word& word : words) appendGrams(word.text, spelled_);
  std::sort(spelled_.begin(), spelled_.end());
  spelled_.erase(std::unique(spelled_.begin(), spelled_.end()), spelled_.end());

  grams_.clear();
  queryMass_ = findableMass_ = 0;
  std::string text;
  for (const Gram gram : spelled_) {
    countSteps(4);
    spellGram(gram, text);
    const std::optional<GramList> list = index_.listOfGram(text);
    const uint32_t mass = index_.rarity().gramMass(list ? list->count() : 0);
    queryMass_ += mass;
    if (!list) continue;
    findableMass_ += mass;
    grams_.push_back({*list, mass});
  }
  std::sort(grams_.begin(), grams_.end(), [](const auto& a, const auto& b) { return a.list.count() < b.list.count(); });
}

const std::vector<OverlapSearch::Candidate>& OverlapSearch::run(const std::vector<Word>& words, Stretch seats,
                                                                size_t count, double leastOverlap) {
  readGrams(words);
  best_.clear();
  count_ = count;
  leastMerit_ = fourthPower(leastOverlap) * cube(queryMass_);
  if (grams_.empty()) return best_;
  if (findableMass_ <= INT16_MAX) {
    searchBlocks(seats, narrowSums_);
  } else {
    searchBlocks(seats, wideSums_);
  }
  return best_;
}

double OverlapSearch::overlapOf(const Candidate& candidate) const {
  return fourthRoot(candidate.merit / cube(queryMass_));
}

// The best keys tend to be about as heavy as the query. Starting near them raises the bar early for all the others.
template <class Sum>
void OverlapSearch::searchBlocks(Stretch seats, std::vector<Sum>& sums) {
  sums.assign(kBlockSeats, 0);
  const auto search = [&](uint64_t begin, uint64_t end) {
    while (begin < end) {
      const uint64_t next = std::min((begin / kBlockSeats + 1) * kBlockSeats, end);
      searchBlock({begin, next}, sums.data());
      begin = next;
    }
  };
  const auto isHeavy = [&](uint64_t seat) { return index_.massAt(seat) >= kStart * findableMass_; };
  const uint64_t middle =
      std::max(firstWhere(seats.begin, seats.end, isHeavy) / kBlockSeats * kBlockSeats, seats.begin);
  search(middle, seats.end);
  search(seats.begin, middle);
}

// Rounded down, so that it never shuts out a key that only ties.
uint64_t OverlapSearch::sharedMassNeeded(uint64_t keyMass) const {
  return std::max<uint64_t>(static_cast<uint64_t>(fourthRoot(leastMerit_ * static_cast<double>(keyMass))), 1);
}

// Masses ascend with the seats, so the first key of a block needs the least, and the last can share the most.
template <class Sum>
void OverlapSearch::searchBlock(Stretch seats, Sum* sums) {
  countSteps(static_cast<int64_t>(4 * grams_.size()));
  const uint64_t leastMass = index_.massAt(seats.begin);
  uint64_t needed = sharedMassNeeded(leastMass);
  if (needed > std::min(findableMass_, index_.massAt(seats.end - 1))) return;

  // The commonest grams have most of the seats and little of the mass. They are put off, and then looked up only for
  // the keys that come close enough without them.
  size_t added = grams_.size();
  uint64_t putOff = 0;
  while (added > 0 && grams_[added - 1].list.isBitmap() && putOff + grams_[added - 1].mass < kSkip * needed) {
    putOff += grams_[--added].mass;
  }
  const uint64_t block = seats.begin / kBlockSeats;
  for (size_t i = 0; i < added; i++) grams_[i].list.addTo(sums, block, static_cast<Sum>(grams_[i].mass));

  for (size_t first = 0; first < kBlockSeats; first += kScanSeats) {
    Sum* const some = sums + first;
    Sum greatest = 0;
    for (size_t i = 0; i < kScanSeats; i++) greatest = std::max(greatest, some[i]);
    if (greatest + putOff >= needed) {
      for (size_t i = 0; i < kScanSeats; i++) {
        const uint64_t seat = block * kBlockSeats + first + i;
        if (some[i] + putOff < needed || seat < seats.begin || seat >= seats.end) continue;
        uint64_t shared = some[i];
        for (size_t k = added; k < grams_.size(); k++) shared += grams_[k].list.has(seat) ? grams_[k].mass : 0;
        if (shared < needed) continue;
        consider(seat, shared);
        needed = sharedMassNeeded(leastMass);
      }
    }
    std::fill_n(some, kScanSeats, 0);
  }
}

void OverlapSearch::consider(uint64_t seat, uint64_t shared) {
  countSteps();
  const uint64_t mass = std::max<uint64_t>(index_.massAt(seat), 1);
  const Candidate candidate{seat, fourthPower(static_cast<double>(shared)) / static_cast<double>(mass)};
  if (candidate.merit < leastMerit_) return;
  if (best_.size() == count_) {
    if (!isBetter(candidate, best_.front())) return;
    std::pop_heap(best_.begin(), best_.end(), isBetter);
    best_.pop_back();
  }
  best_.push_back(candidate);
  std::push_heap(best_.begin(), best_.end(), isBetter);
  if (best_.size() == count_) leastMerit_ = best_.front().merit;
}

}  // namespace lookaside
