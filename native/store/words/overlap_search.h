// Finds the keys whose grams overlap most with a query's: the candidates of `similar`.
//
//   overlap = shared mass / (query's mass^¾ × key's mass^¼)
#pragma once

#include <vector>

#include "store/words/word_index.h"
#include "text/words.h"

namespace lookaside {

class OverlapSearch {
 public:
  struct Candidate {
    uint64_t seat;
    double merit;  // shared mass⁴ / key's mass, which orders keys as the overlap does, and needs no root
  };

  explicit OverlapSearch(const WordIndex& index) : index_(index) {}

  // The best `count` in `seats` that share a gram with `words`, in no order. Of equals, the lower seat is better.
  const std::vector<Candidate>& run(const std::vector<Word>& words, Stretch seats, size_t count, double leastOverlap);
  double overlapOf(const Candidate& candidate) const;
  // The same for any two texts, at the cost of looking up all their grams.
  double overlapBetween(const std::vector<Word>& query, const std::vector<Word>& key) const;

 private:
  struct QueryGram {
    GramList list;
    uint32_t mass;
  };

  void readGrams(const std::vector<Word>& words);
  template <class Sum>
  void searchBlocks(Stretch seats, std::vector<Sum>& sums);
  template <class Sum>
  void searchBlock(Stretch seats, Sum* sums);
  uint64_t sharedMassNeeded(uint64_t keyMass) const;
  bool mayAccept(const Candidate& candidate) const;
  void consider(uint64_t seat, uint64_t shared);

  const WordIndex& index_;
  std::vector<Gram> spelled_;
  std::vector<QueryGram> grams_;  // those that some key has, the rarest first
  uint64_t queryMass_ = 0;
  uint64_t findableMass_ = 0;  // of `grams_`
  size_t count_ = 0;
  std::vector<Candidate> best_;  // a heap with the worst on top
  double leastMerit_ = 0;        // that can still make the list
  // A block's sums. The narrow ones serve unless the query is very long.
  std::vector<uint16_t> narrowSums_;
  std::vector<uint32_t> wideSums_;
  std::vector<uint16_t> promising_;  // the seats in a block whose sums have reached the bar
};

}  // namespace lookaside
