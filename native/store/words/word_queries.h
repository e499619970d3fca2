#pragma once

#include "search/name_scorer.h"
#include "search/queries.h"
#include "store/words/overlap_search.h"
#include "store/words/word_completion.h"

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

  // Leaves the query's words in `queryWords_`, and returns the keys that its leading parts allow.
  Stretch begin(const Query& query);
  // Spells a key into `key_`. Its words last until the next call.
  const std::vector<Word>& wordsAt(uint64_t rank);
  const std::vector<Word>& wordsOfKey();
  void scoreCandidates(const Query& query, Stretch seats);

  WordIndex index_;
  unsigned keyParts_;
  Folder& folder_;  // the dictionary's
  Folder wordFolder_{kWordFolding};
  Arena& arena_;
  Arena keyArena_;
  OverlapSearch overlaps_;
  NameScorer scorer_;
  WordCompletion completion_;
  Ranking ranking_;
  std::vector<Word> queryWords_;
  std::vector<Word> keyWords_;
  std::string key_;
  std::vector<Scored> scored_;
  Matches matches_;
};

}  // namespace lookaside
