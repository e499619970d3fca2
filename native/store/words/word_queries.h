#pragma once

#include "search/name_scorer.h"
#include "search/queries.h"
#include "store/words/overlap_search.h"
#include "store/words/word_completion.h"
#include "store/words/wording.h"

namespace lookaside {

// The searches of a word index. Results last until the next search, or until the arena is cleared.
class WordQueries {
 public:
  using Matches = Queries::Matches;

  WordQueries(const std::vector<FstStore*>& shards, Folder& folder, Arena& arena);

  const Matches& similar(const Query& query);
  const Matches& completeWords(const Query& query);

 private:
  struct Scored {
    uint32_t score;
    uint64_t rank;
  };

  // Sets the wording's query, and returns the keys that its leading parts allow.
  Stretch begin(const Query& query);
  // Spells a key into `key_`. Its words last until the next call.
  const std::vector<Word>& wordsAt(uint64_t rank);
  void scoreCandidates(const Query& query, Stretch seats);
  // `overlap` is that with the query as written, if it is known.
  uint32_t scoreOf(uint64_t rank, std::optional<double> overlap);
  // Adds the ways to go on from the query's word `at`: as it is typed, and with a synonym for any of its phrases.
  void addRephrasings(const Query& query, size_t at, std::vector<TypedWord> start);

  WordIndex index_;
  unsigned keyParts_;
  Folder& folder_;  // the dictionary's
  Arena& arena_;
  Wording wording_;
  OverlapSearch overlaps_;
  NameScorer scorer_;
  WordCompletion completion_;
  Ranking ranking_;
  std::vector<std::vector<TypedWord>> rephrasings_;
  std::string key_;
  std::vector<Scored> scored_;
  Matches matches_;
};

}  // namespace lookaside
