#include "store/words/overlap_search.h"

#include <algorithm>
#include <cmath>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// Both were found by measuring, and change no result.
constexpr uint64_t kPutOffPercent = 40;     // of the shared mass that a key needs
constexpr uint64_t kFirstMassPercent = 70;  // of the query's

bool isBetter(const OverlapSearch::Candidate& a, const OverlapSearch::Candidate& b) {
  return a.merit != b.merit ? a.merit > b.merit : a.seat < b.seat;
}

double fourthPower(double x) { return (x * x) * (x * x); }
double fourthRoot(double x) { return std::sqrt(std::sqrt(x)); }
double cube(uint64_t x) { return static_cast<double>(x * x) * static_cast<double>(x); }

double meritOf(uint64_t sharedMass, uint64_t keyMass) {
  return fourthPower(static_cast<double>(sharedMass)) / static_cast<double>(std::max<uint64_t>(keyMass, 1));
}

void readDistinctGrams(const std::vector<Word>& words, std::vector<Gram>& grams) {
  grams.clear();
  for (const Word& word : words) appendGrams(word.text, grams);
  std::sort(grams.begin(), grams.end());
  grams.erase(std::unique(grams.begin(), grams.end()), grams.end());
}

}  // namespace

void OverlapSearch::readGrams(const std::vector<Word>& words) {
  readDistinctGrams(words, spelled_);
  grams_.clear();
  queryMass_ = findableMass_ = 0;
  std::string text;
  rehearse(spelled_.size(), [&](size_t i) {
    countSteps(4);
    spellGram(spelled_[i], text);
    index_.rehearseGram(text);
  });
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
  if (findableMass_ <= UINT16_MAX) {
    searchBlocks(seats, narrowSums_);
  } else {
    searchBlocks(seats, wideSums_);
  }
  return best_;
}

double OverlapSearch::overlapOf(const Candidate& candidate) const {
  return fourthRoot(candidate.merit / cube(queryMass_));
}

double OverlapSearch::overlapBetween(const std::vector<Word>& query, const std::vector<Word>& key) const {
  std::vector<Gram> asked, stored;
  readDistinctGrams(query, asked);
  readDistinctGrams(key, stored);
  std::string text;
  const auto massOf = [&](Gram gram) {
    countSteps(4);
    spellGram(gram, text);
    const std::optional<GramList> list = index_.listOfGram(text);
    return index_.rarity().gramMass(list ? list->count() : 0);
  };
  uint64_t shared = 0, queryMass = 0, keyMass = 0;
  for (const Gram gram : asked)
    (std::binary_search(stored.begin(), stored.end(), gram) ? shared : queryMass) += massOf(gram);
  for (const Gram gram : stored) keyMass += std::binary_search(asked.begin(), asked.end(), gram) ? 0 : massOf(gram);
  return shared == 0 ? 0 : fourthRoot(meritOf(shared, shared + keyMass) / cube(shared + queryMass));
}

// The best keys tend to be about as heavy as the query. Starting near them raises the bar early for all the others.
template <class Sum>
void OverlapSearch::searchBlocks(Stretch seats, std::vector<Sum>& sums) {
  sums.resize(kBlockSeats);
  promising_.resize(kBlockSeats);
  const auto search = [&](uint64_t begin, uint64_t end) {
    while (begin < end) {
      const uint64_t next = std::min((begin / kBlockSeats + 1) * kBlockSeats, end);
      searchBlock({begin, next}, sums.data());
      begin = next;
    }
  };
  const auto isHeavy = [&](uint64_t seat) { return 100 * index_.massAt(seat) >= kFirstMassPercent * findableMass_; };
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
  countSteps();
  const uint64_t leastMass = index_.massAt(seats.begin);
  if (!mayAccept({seats.begin, meritOf(std::min(findableMass_, index_.massAt(seats.end - 1)), leastMass)})) return;
  countSteps(static_cast<int64_t>(4 * grams_.size()));
  uint64_t needed = sharedMassNeeded(leastMass);

  // The commonest grams have most of the seats and little of the mass. They are put off, and then looked up only for
  // the keys that come close enough without them.
  size_t added = grams_.size();
  uint64_t putOff = 0;
  while (added > 0 && grams_[added - 1].list.isBitmap() &&
         putOff + grams_[added - 1].mass < needed * kPutOffPercent / 100) {
    putOff += grams_[--added].mass;
  }

  // Most sums stay 0, so it is cheaper to notice the few that reach the bar than to scan for them afterwards. A sum
  // only grows, so it passes the bar once; in a damaged file it may wrap around, and the list must not overflow.
  const uint64_t block = seats.begin / kBlockSeats;
  const uint64_t first = block * kBlockSeats;
  const auto bar = static_cast<Sum>(needed - putOff);
  uint16_t* const promising = promising_.data();
  size_t count = 0;
  std::fill_n(sums, std::min(kBlockSeats, index_.keys() - first), 0);
  for (size_t i = 0; i < added; i++) {
    const auto mass = static_cast<Sum>(grams_[i].mass);
    grams_[i].list.forEachIn(block, [=, &count](uint64_t offset) {
      const auto sum = static_cast<Sum>(sums[offset] + mass);
      sums[offset] = sum;
      if (LOOKASIDE_UNLIKELY(sum >= bar) && sum - mass < bar) {
        promising[count++ % kBlockSeats] = static_cast<uint16_t>(offset);
      }
    });
  }

  for (size_t i = 0; i < std::min<size_t>(count, kBlockSeats); i++) {
    const uint64_t seat = first + promising[i];
    if (seat < seats.begin || seat >= seats.end) continue;
    uint64_t shared = sums[promising[i]];
    for (size_t k = added; k < grams_.size(); k++) shared += grams_[k].list.has(seat) ? grams_[k].mass : 0;
    if (shared < needed) continue;
    consider(seat, shared);
    needed = sharedMassNeeded(leastMass);
  }
}

bool OverlapSearch::mayAccept(const Candidate& candidate) const {
  return best_.size() == count_ ? isBetter(candidate, best_.front()) : candidate.merit >= leastMerit_;
}

void OverlapSearch::consider(uint64_t seat, uint64_t shared) {
  countSteps();
  const Candidate candidate{seat, meritOf(shared, index_.massAt(seat))};
  if (!mayAccept(candidate)) return;
  if (best_.size() == count_) {
    std::pop_heap(best_.begin(), best_.end(), isBetter);
    best_.pop_back();
  }
  best_.push_back(candidate);
  std::push_heap(best_.begin(), best_.end(), isBetter);
  if (best_.size() == count_) leastMerit_ = best_.front().merit;
}

}  // namespace lookaside
