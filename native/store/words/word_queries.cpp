#include "store/words/word_queries.h"

#include <algorithm>

#include "io/stop_check.h"
#include "search/limits.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

// How many keys are compared word by word, unless the limit is greater.
constexpr size_t kCandidates = 32;

}  // namespace

WordQueries::WordQueries(const std::vector<FstStore*>& shards, Folder& folder, Arena& arena)
    : index_(shards, shards.front()->wordIndex().bytes),
      keyParts_(shards.front()->facts().keyParts),
      folder_(folder),
      arena_(arena),
      overlaps_(index_),
      scorer_([this](Bytes word) {
        const Stretch list = index_.words().listOf(word);
        return index_.rarity().of(list.end - list.begin);
      }),
      completion_(index_, [this](uint64_t rank) -> const std::vector<Word>& { return wordsAt(rank); }),
      ranking_(arena) {}

Stretch WordQueries::begin(const Query& query) {
  const auto [leading, last] = splitKey(query.text, keyParts_);
  splitWords(wordFolder_.fold(folder_.fold(last.substr(0, kQueryBytes), arena_), arena_), queryWords_);
  if (query.limit == 0 || (query.fromString && leading.find(kNoCharByte) != Bytes::npos)) return {};
  return index_.stretchOf(folder_.fold(leading, arena_));
}

const std::vector<Word>& WordQueries::wordsAt(uint64_t rank) {
  index_.spell(rank, key_);
  return wordsOfKey();
}

const std::vector<Word>& WordQueries::wordsOfKey() {
  countSteps(static_cast<int64_t>(key_.size()));
  keyArena_.clear();
  splitWords(wordFolder_.fold(splitKey(key_, keyParts_).last, keyArena_), keyWords_);
  return keyWords_;
}

void WordQueries::scoreCandidates(const Query& query, Stretch seats) {
  scored_.clear();
  rehearse(queryWords_.size(), [&](size_t i) {
    countSteps();
    index_.words().listOf(queryWords_[i].text);
  });
  scorer_.setQuery(queryWords_);
  const size_t count = std::max(kCandidates, query.limit);
  const auto& candidates = overlaps_.run(queryWords_, seats, count, NameScorer::leastOverlapFor(query.minScore));
  rehearse(candidates.size(), [&](size_t i) {
    countSteps();
    if (!index_.rehearseKey(candidates[i].seat, key_)) return;
    for (const Word& word : wordsOfKey()) index_.words().listOf(word.text);
  });
  for (const auto& candidate : candidates) {
    const uint64_t rank = index_.rankAt(candidate.seat);
    const uint32_t score = scorer_.score(wordsAt(rank), overlaps_.overlapOf(candidate));
    if (score / kFullScore >= query.minScore) scored_.push_back({score, rank});
  }
  std::sort(scored_.begin(), scored_.end(), countingSteps([](const Scored& a, const Scored& b) {
              return a.score != b.score ? a.score > b.score : a.rank < b.rank;
            }));
}

const WordQueries::Matches& WordQueries::similar(const Query& query) {
  scoreCandidates(query, begin(query));
  rehearse(std::min(scored_.size(), query.ranked()), [&](size_t i) {
    countSteps();
    ranking_.start(1);
    index_.offer(scored_[i].rank, {}, ranking_);
  });
  matches_.clear();
  // A key may have several entries, which rank among those of the other keys that have its score.
  for (auto next = scored_.begin(); next != scored_.end() && matches_.size() < query.ranked();) {
    const uint32_t score = next->score;
    ranking_.start(query.ranked() - matches_.size());
    for (size_t keys = 0; next != scored_.end() && next->score == score && keys < ranking_.limit(); ++next, keys++) {
      index_.spell(next->rank, key_);
      index_.offer(next->rank, key_, ranking_);
    }
    for (const Match& match : ranking_.best()) matches_.emplace_back(match).score = score;
    checkCandidateBytes(matches_.size() * sizeof(Match));
  }
  return matches_;
}

const WordQueries::Matches& WordQueries::completeWords(const Query& query) {
  const Stretch ranks = begin(query);
  ranking_.start(query.limit);
  size_t found = 0;
  completion_.run(queryWords_, ranks, [&](uint64_t rank) {
    index_.spell(rank, key_);
    index_.offer(rank, key_, ranking_);
    return ++found < query.limit;
  });
  return ranking_.best();
}

}  // namespace lookaside
