#include "store/words/linker.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "search/limits.h"
#include "search/name_scorer.h"

namespace lookaside {
namespace {

// How many keys each search gives, and how many of all those are weighed.
constexpr size_t kGramCandidates = 16, kWordCandidates = 6, kKeptCandidates = 10;
// Up to this many keys, a search by grams costs no more than comparing its candidates.
constexpr uint64_t kFewKeys = 2 * kBlockSeats;
// Among more, words alone serve a query that has this many, if together they are nearly rare enough to single out a
// key.
constexpr size_t kEnoughWords = 4;
constexpr double kEnoughRarity = 0.8;
// Where words have found candidates there, grams add only keys that overlap this much, which spares most of the work.
constexpr double kLeastOverlap = 0.3;

// Mirrored in src/link/lists.ts.
constexpr double kLeastRival = 0.3, kWidestMargin = 0.25;
constexpr size_t kCrowdPlace = 4;

struct SameValue {
  size_t operator()(const Value& value) const { return std::hash<Bytes>()(value.bytes); }
  bool operator()(const Value& a, const Value& b) const { return a.tag == b.tag && a.bytes == b.bytes; }
};

// Calls `visit` with each value of a collected list, or with any other value itself.
template <class Visit>
void forEachCollected(Value value, Visit&& visit) {
  if (value.tag != Tag::kList) return visit(value);
  for (ByteReader items(value.bytes); !items.done();) {
    countSteps();
    const uint64_t head = items.varint();
    value.tag = static_cast<Tag>(head & 15);
    value.bytes = items.take(head >> 4);
    if (isPacked(value.tag)) throwDamage("a collected value is packed");
    visit(value);
  }
}

bool isSurer(const Linker::Candidate& a, const Linker::Candidate& b) {
  return a.logOdds != b.logOdds ? a.logOdds > b.logOdds : a.rank < b.rank;
}

}  // namespace

Linker::Linker(const std::vector<FstStore*>& shards, Bytes section, Arena& arena)
    : index_(shards, section),
      parts_(shards.front()->facts().keyParts),
      wording_(index_, *shards.front(), 1),
      arena_(arena),
      byWords_(index_),
      byGrams_(index_),
      comparer_(index_.keys(), parts_, [this](Bytes word) { return wording_.keysWith(word); }),
      ranking_(scratch_) {}

void Linker::retrieve(const RecordText& query, std::vector<Word> words) {
  const double rarity = byWords_.prepare(words);
  const auto& sharers = byWords_.run(kWordCandidates);
  for (const auto& candidate : sharers) ranks_.push_back(candidate.rank);
  // Among many keys that have all the words, only grams can tell which has no others.
  const bool crowded = sharers.size() == kWordCandidates && sharers.back().mass == byWords_.fullMass();
  if (index_.keys() > kFewKeys && words.size() >= kEnoughWords && rarity >= kEnoughRarity && !crowded) return;

  // `K-L-R` shares no gram with `KLR`.
  for (const Term& term : query.terms) {
    if (!term.word.empty()) continue;
    key_.clear();
    for (const Char c : query.charsOf(term)) appendChar(key_, c);
    words.push_back({scratch_.copy(key_), false});
  }
  const double leastOverlap = index_.keys() > kFewKeys && !sharers.empty() ? kLeastOverlap : 0;
  const auto& found = byGrams_.run(words, {0, index_.keys()}, kGramCandidates, leastOverlap);
  rehearse(found.size(), [&](size_t i) { index_.rehearseKey(found[i].seat, key_); });
  for (const auto& candidate : found) ranks_.push_back(index_.rankAt(candidate.seat));
}

double Linker::compareKey(Bytes query, uint64_t rank, double* features, uint16_t* scores) {
  const Bytes key = wording_.setKey(rank, key_);
  const auto reworded = wording_.reword();
  if (!reworded) return comparer_.compare(key, features, scores);
  comparer_.setQuery(reworded->query);
  const double resemblance = comparer_.compare(reworded->key, features, scores);
  comparer_.setQuery(query);
  if (!reworded->wereAlike) features[kIdentical] = 0;
  for (const RecordFeature cover : {kQueryCover, kKeyCover, kGramCover}) features[cover] -= reworded->doubt;
  return resemblance * (1 - reworded->doubt);
}

void Linker::compare(Bytes query, const double* weights) {
  std::sort(ranks_.begin(), ranks_.end());
  ranks_.erase(std::unique(ranks_.begin(), ranks_.end()), ranks_.end());
  rehearse(ranks_.size(), [&](size_t i) {
    countSteps();
    if (!index_.rehearseRank(ranks_[i], key_)) return;
    wording_.setKey(ranks_[i], key_);
    for (const Word& word : wording_.keyWords()) index_.words().listOf(word.text);
    ranking_.start(1);
    index_.offer(ranks_[i], {}, ranking_);
  });
  features_.resize(ranks_.size() * featureCount());
  scores_.resize(ranks_.size() * parts_);
  index_.spellAll(ranks_, keys_);
  for (size_t i = 0; i < ranks_.size(); i++) {
    key_.swap(keys_[i]);
    double* const features = &features_[i * featureCount()];
    uint16_t* const scores = &scores_[i * parts_];
    const double resemblance = compareKey(query, ranks_[i], features, scores);
    const double logOdds = std::inner_product(features, features + featureCount(), weights, 0.0);
    candidates_.push_back({ranks_[i], scratch_.copy(key_), features, scores, resemblance, logOdds});
  }
  std::sort(candidates_.begin(), candidates_.end(), isSurer);
}

// Equal values are one thing under several names, and only the best of those is kept.
void Linker::readEntries(Expansion& expansion) {
  entries_.clear();
  std::unordered_set<Value, SameValue, SameValue> seen;
  for (Candidate& candidate : candidates_) {
    ranking_.start(SIZE_MAX);
    index_.offer(candidate.rank, candidate.key, ranking_);
    candidate.firstEntry = entries_.size();
    for (Match& match : ranking_.best()) {
      expansion.add(match.entry.value);
      expansion.finish();
      forEachCollected(match.entry.value, [&](Value value) {
        value.tied = false;
        if (value.tag != Tag::kTrue && !seen.insert(value).second) return;
        entries_.push_back({match.entry.key, value, match.entry.weight});
        checkCandidateBytes(entries_.size() * sizeof(Link));
      });
    }
    candidate.endEntry = entries_.size();
  }
  const auto holdsNothing = [](const Candidate& candidate) { return candidate.firstEntry == candidate.endEntry; };
  candidates_.erase(std::remove_if(candidates_.begin(), candidates_.end(), holdsNothing), candidates_.end());
}

// Adds the features of the list, whose candidates are in the order of their resemblance.
void Linker::weighRivals(const double* weights) {
  const auto rival = [&](size_t place) {
    return std::max(place < candidates_.size() ? candidates_[place].resemblance : 0, kLeastRival);
  };
  const double common = weights[kConstant] + weights[kCrowd] * (rival(kCrowdPlace) - kLeastRival);
  for (size_t i = 0; i < candidates_.size(); i++) {
    const double margin = std::min(candidates_[i].resemblance - rival(i == 0 ? 1 : 0), kWidestMargin);
    candidates_[i].logOdds += common + weights[kMargin] * margin;
  }
  std::sort(candidates_.begin(), candidates_.end(), isSurer);
}

const std::vector<Linker::Candidate>& Linker::candidatesOf(Bytes query, const double* weights, Expansion& expansion) {
  scratch_.clear();
  candidates_.clear();
  const Bytes folded = wording_.setQuery(query);
  const std::vector<Word>& words = wording_.queryWords();
  rehearse(words.size(), [&](size_t i) {
    countSteps();
    index_.words().listOf(words[i].text);
  });
  const RecordText& text = comparer_.setQuery(folded);
  ranks_.clear();
  retrieve(text, words);
  if (const std::vector<Word>& others = wording_.otherWords(); !others.empty()) retrieve(text, others);
  compare(folded, weights);
  readEntries(expansion);
  std::stable_sort(candidates_.begin(), candidates_.end(),
                   [](const Candidate& a, const Candidate& b) { return a.resemblance > b.resemblance; });
  candidates_.resize(std::min(candidates_.size(), kKeptCandidates));
  return candidates_;
}

// confidence = odds / (1 + the odds of all entries), where the 1 stands for "none of these".
void Linker::link(Bytes query, const double* weights, size_t limit, Expansion& expansion, std::vector<Link>& links) {
  if (candidatesOf(query, weights, expansion).empty()) return;
  weighRivals(weights);
  const double shift = std::max(candidates_.front().logOdds, 0.0);
  double total = std::exp(-shift);
  for (const Candidate& each : candidates_) {
    total += std::exp(each.logOdds - shift) * static_cast<double>(each.endEntry - each.firstEntry);
  }
  const size_t first = links.size();
  for (auto each = candidates_.begin(); each != candidates_.end() && links.size() - first < limit; ++each) {
    // Rounded down, and short of 1, so that those of one query never add up to more.
    const auto confidence = static_cast<uint32_t>(std::exp(each->logOdds - shift) / total * (kFullScore - 1e-6));
    const Bytes scores = arena_.copy({reinterpret_cast<const char*>(each->scores), parts_ * sizeof(uint16_t)});
    for (size_t i = each->firstEntry; i < each->endEntry && links.size() - first < limit; i++) {
      Match match{entries_[i], {}};
      match.entry.key = arena_.copy(match.entry.key);
      match.score = confidence;
      links.push_back({match, scores});
    }
  }
  const bool tied = candidates_[0].endEntry - candidates_[0].firstEntry > 1 ||
                    (candidates_.size() > 1 && candidates_[0].logOdds == candidates_[1].logOdds);
  if (links.size() > first) links[first].match.entry.value.tied = tied;
}

}  // namespace lookaside
