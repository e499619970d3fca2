#include "store/words/word_queries.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "io/stop_check.h"
#include "search/limits.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

// How many keys are compared word by word, unless the limit is greater.
constexpr size_t kCandidates = 32;
constexpr size_t kMostRephrasings = 64;
// That a row of results can hold.
constexpr uint32_t kGreatestDistance = 127;

// The edits between two texts after their common start, in as many characters as a pattern takes.
size_t editsAsWritten(Bytes a, Bytes b) {
  size_t i = 0, j = 0;
  for (size_t nextI = 0, nextJ = 0; i < a.size() && j < b.size() && nextChar(a, nextI) == nextChar(b, nextJ);) {
    i = nextI, j = nextJ;
  }
  const auto rest = [](Bytes text, size_t at) {
    std::u32string chars;
    while (at < text.size() && chars.size() < WordPattern::kMaxChars) chars.push_back(nextChar(text, at));
    return chars;
  };
  const std::u32string ofA = rest(a, i), ofB = rest(b, j);
  return ofA.empty() ? ofB.size() : WordPattern(ofA).editsTo(ofB);
}

// Words do not tell `C++` from `C`, nor `York to Leeds` from `Leeds to York`. `equals` come in the order of their
// ranks.
void orderByCloseness(Bytes asked, unsigned parts, std::vector<Match>& equals) {
  for (Match& match : equals) {
    countSteps(8);
    match.distance = static_cast<unsigned>(editsAsWritten(asked, splitKey(match.entry.key, parts).last));
  }
  std::stable_sort(equals.begin(), equals.end(),
                   [](const Match& a, const Match& b) { return a.distance < b.distance; });
  for (size_t i = 0; i < equals.size(); i++) {
    equals[i].entry.value.tied = i + 1 < equals.size() && equals[i].distance == equals[i + 1].distance &&
                                 equals[i].entry.weight == equals[i + 1].entry.weight;
  }
}

}  // namespace

WordQueries::WordQueries(const std::vector<FstStore*>& shards, Folder& folder, Arena& arena)
    : index_(shards, shards.front()->wordIndex().bytes),
      keyParts_(shards.front()->facts().keyParts),
      folder_(folder),
      arena_(arena),
      wording_(index_, *shards.front(), keyParts_),
      overlaps_(index_),
      scorer_([this](Bytes word) { return index_.rarity().of(wording_.keysWith(word)); }),
      completion_(index_, [this](uint64_t rank) -> const std::vector<Word>& { return wordsAt(rank); }),
      ranking_(arena) {}

Stretch WordQueries::begin(const Query& query) {
  const auto [leading, last] = splitKey(query.text, keyParts_);
  wording_.setQuery(last);
  if (query.limit == 0 || (query.fromString && leading.find(kNoCharByte) != Bytes::npos)) return {};
  return index_.stretchOf(folder_.fold(leading, arena_));
}

const std::vector<Word>& WordQueries::wordsAt(uint64_t rank) {
  index_.spell(rank, key_);
  wording_.setKey(rank, key_);
  return wording_.keyWords();
}

uint32_t WordQueries::scoreOf(uint64_t rank, std::optional<double> overlap) {
  const std::vector<Word>& words = wordsAt(rank);
  const auto reworded = wording_.reword();
  if (!reworded)
    return scorer_.score(words, overlap ? *overlap : overlaps_.overlapBetween(wording_.queryWords(), words));
  std::vector<Word> asked, stored;
  splitWords(reworded->query, asked);
  splitWords(reworded->key, stored);
  scorer_.setQuery(asked);
  const uint32_t score = scorer_.score(stored, overlaps_.overlapBetween(asked, stored));
  scorer_.setQuery(wording_.queryWords());
  return static_cast<uint32_t>(std::lround(score * (1 - reworded->doubt)));
}

void WordQueries::scoreCandidates(const Query& query, Stretch seats) {
  const std::vector<Word>& words = wording_.queryWords();
  scored_.clear();
  rehearse(words.size(), [&](size_t i) {
    countSteps();
    index_.words().listOf(words[i].text);
  });
  scorer_.setQuery(words);
  const size_t count = std::max(kCandidates, query.limit);
  const double leastOverlap = wording_.mayReword() ? 0 : NameScorer::leastOverlapFor(query.minScore);
  const auto& candidates = overlaps_.run(words, seats, count, leastOverlap);
  rehearse(candidates.size(), [&](size_t i) {
    countSteps();
    if (!index_.rehearseKey(candidates[i].seat, key_)) return;
    for (const Word& word : wordsAt(index_.rankAt(candidates[i].seat))) index_.words().listOf(word.text);
  });
  for (const auto& candidate : candidates) {
    const uint64_t rank = index_.rankAt(candidate.seat);
    scored_.push_back({scoreOf(rank, overlaps_.overlapOf(candidate)), rank});
  }
  if (const std::vector<Word>& others = wording_.otherWords(); !others.empty()) {
    std::unordered_set<uint64_t> seen;
    for (const Scored& each : scored_) seen.insert(each.rank);
    for (const auto& candidate : overlaps_.run(others, seats, count, 0)) {
      const uint64_t rank = index_.rankAt(candidate.seat);
      if (seen.count(rank) == 0) scored_.push_back({scoreOf(rank, std::nullopt), rank});
    }
  }
  const auto fallsShort = [&](const Scored& each) { return each.score / kFullScore < query.minScore; };
  scored_.erase(std::remove_if(scored_.begin(), scored_.end(), fallsShort), scored_.end());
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
    ranking_.start(SIZE_MAX);
    for (; next != scored_.end() && next->score == score; ++next) {
      index_.spell(next->rank, key_);
      index_.offer(next->rank, key_, ranking_);
    }
    Matches& equals = ranking_.best();
    if (equals.size() > 1) orderByCloseness(splitKey(query.text, keyParts_).last, keyParts_, equals);
    equals.resize(std::min(equals.size(), query.ranked() - matches_.size()));
    for (const Match& match : equals) matches_.emplace_back(match).score = score;
    checkCandidateBytes(matches_.size() * sizeof(Match));
  }
  return matches_;
}

void WordQueries::addRephrasings(const Query& query, size_t at, std::vector<TypedWord> start) {
  const std::vector<Word>& words = wording_.queryWords();
  const auto& mentions = wording_.queryMentions();
  const auto type = [&](size_t i) {
    return TypedWord{words[i].text, i + 1 == words.size(), editsFor(query.maxEdits, countChars(words[i].text))};
  };
  if (rephrasings_.size() == kMostRephrasings) return;
  if (mentions.empty() || at > mentions.back().first) {
    for (; at < words.size(); at++) start.push_back(type(at));
    return rephrasings_.push_back(std::move(start));
  }
  start.push_back(type(at));
  addRephrasings(query, at + 1, start);
  std::vector<Word> phrase;
  for (const Synonyms::Mention& mention : mentions) {
    if (mention.first != at) continue;
    const size_t kept = start.size() - 1;
    wording_.synonyms().forEachSynonym(*mention.phrase, [&](const Synonyms::Phrase& other) {
      if (wording_.keysWithAll(other.text) == 0) return;
      std::vector<TypedWord> rephrased(start.begin(), start.begin() + static_cast<ptrdiff_t>(kept));
      splitWords(other.text, phrase);
      for (const Word& word : phrase) rephrased.push_back({word.text, false, 0});
      addRephrasings(query, mention.end, std::move(rephrased));
    });
  }
}

const WordQueries::Matches& WordQueries::completeWords(const Query& query) {
  const Stretch ranks = begin(query);
  rephrasings_.clear();
  addRephrasings(query, 0, {});
  ranking_.start(query.limit);
  const auto offer = [&](uint64_t rank, unsigned distance) {
    index_.spell(rank, key_);
    index_.offer(rank, key_, ranking_, distance);
  };
  for (const auto& typed : rephrasings_) {
    size_t found = 0;
    completion_.run(typed, ranks, [&](uint64_t rank) {
      offer(rank, 0);
      return ++found < query.limit;
    });
  }
  // Edits cost a hundred times as much, and mostly there are enough keys without.
  if (query.maxEdits == 0 || ranking_.best().size() == query.limit) return ranking_.best();
  for (const auto& typed : rephrasings_) {
    for (const auto& hit : completion_.runWithEdits(typed, ranks, query.limit)) {
      offer(hit.rank, std::min(hit.distance, kGreatestDistance));
    }
  }
  return ranking_.best();
}

}  // namespace lookaside
