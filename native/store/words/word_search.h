// Finds the keys that share the most rare words with a query. It reads a few thousand postings where a search by grams
// reads millions, and does as well if enough of the query's words are spelled rightly.
#pragma once

#include <vector>

#include "store/words/word_index.h"
#include "text/words.h"

namespace lookaside {

class WordSearch {
 public:
  struct Candidate {
    uint64_t rank;
    uint32_t mass;  // of the words that it shares
  };

  explicit WordSearch(const WordIndex& index);

  // Chooses the posting lists to read, the shortest first. Returns how often over those words could single out a key:
  // their IDF, over that of a word which only one key has.
  double prepare(const std::vector<Word>& words);
  // The best `count` keys, best first. Of equals, the lower rank is better.
  const std::vector<Candidate>& run(size_t count);
  // That of a key with all the words whose lists are read.
  uint32_t fullMass() const { return fullMass_; }

 private:
  struct List {
    Stretch unread;
    uint16_t mass;
  };

  uint64_t addBlock(uint64_t first);
  void consider(Candidate candidate, size_t count);

  const WordIndex& index_;
  uint64_t mostPostings_;
  std::vector<List> lists_;
  uint32_t fullMass_ = 0;
  std::vector<uint16_t> sums_;     // of one block of ranks; all 0 between blocks
  std::vector<uint16_t> touched_;  // where they are not
  size_t touchedCount_ = 0;
  std::vector<Candidate> best_;
};

}  // namespace lookaside
