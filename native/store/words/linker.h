// `link`: finds a query's candidates, compares them with it, and weighs the result. docs/linking.md has the method.
#pragma once

#include "search/link/record_comparer.h"
#include "store/packed/expansion.h"
#include "store/words/overlap_search.h"
#include "store/words/word_search.h"
#include "store/words/wording.h"

namespace lookaside {

// A match whose `score` is its confidence.
struct Link {
  Match match;
  Bytes scores;  // 16 bits for each part
};

// What binding/rows.h asks of an item.
inline Match asMatch(const Link& link) { return link.match; }
inline Bytes trailerOf(const Link& link) { return link.scores; }

class Linker {
 public:
  // A key, with what it holds that no better key does.
  struct Candidate {
    uint64_t rank;
    Bytes key;
    double* features;
    uint16_t* scores;
    double resemblance;
    double logOdds;
    size_t firstEntry = 0;
    size_t endEntry = 0;
  };

  Linker(const std::vector<FstStore*>& shards, Bytes section, Arena& arena);

  size_t featureCount() const { return featureCountFor(parts_); }

  // By their resemblance, and with 0 for the features of the list. `weights` has one for each feature. The result lasts
  // until the next call.
  const std::vector<Candidate>& candidatesOf(Bytes query, const double* weights, Expansion& expansion);
  // Appends the `limit` surest entries. They last as long as the arena's content and the expansion do.
  void link(Bytes query, const double* weights, size_t limit, Expansion& expansion, std::vector<Link>& links);

 private:
  // Adds the candidates for these words.
  void retrieve(const RecordText& query, std::vector<Word> words);
  void compare(Bytes query, const double* weights);
  // Compares the key in `key_`, as `RecordComparer::compare` does.
  double compareKey(Bytes query, uint64_t rank, double* features, uint16_t* scores);
  void readEntries(Expansion& expansion);
  void weighRivals(const double* weights);

  WordIndex index_;
  unsigned parts_;
  Wording wording_;
  Arena& arena_;
  Arena scratch_;  // for one query
  WordSearch byWords_;
  OverlapSearch byGrams_;
  RecordComparer comparer_;
  Ranking ranking_;
  std::vector<uint64_t> ranks_;
  std::string key_;
  std::vector<std::string> keys_;  // of `ranks_`
  std::vector<double> features_;
  std::vector<uint16_t> scores_;
  std::vector<Candidate> candidates_;
  std::vector<Entry> entries_;
};

}  // namespace lookaside
