// Finds the keys that have each typed word, the last one as the start of a word. Every list is in the order of ranks,
// so the first keys that the lists have in common are the best.
#pragma once

#include <functional>
#include <vector>

#include "store/fst/weight_tree.h"
#include "store/words/word_index.h"
#include "text/words.h"

namespace lookaside {

class WordCompletion {
 public:
  using WordsAt = std::function<const std::vector<Word>&(uint64_t rank)>;
  // Returns whether it wants another.
  using RankSink = std::function<bool(uint64_t rank)>;

  WordCompletion(const WordIndex& index, WordsAt wordsAt);

  // Gives `sink` the keys among `ranks`, best first.
  void run(const std::vector<Word>& typed, Stretch ranks, const RankSink& sink);

 private:
  static constexpr uint64_t kNone = UINT64_MAX;

  void completeOneWord(Stretch started, const RankSink& sink);
  // These three return the first rank from `rank` on that a list has, that all whole words have, or that is marked.
  uint64_t nextIn(Stretch& list, uint64_t rank) const;
  uint64_t nextWithWholeWords(uint64_t rank);
  uint64_t nextMarked(uint64_t rank) const;
  void mark(Stretch started, Stretch ranks);

  const WordIndex& index_;
  WordsAt wordsAt_;
  WeightTree tree_;
  std::vector<Stretch> lists_;   // what is left of the whole words' lists, the shortest first
  std::vector<uint64_t> marks_;  // a bit for each rank from `firstMarkable_` on
  uint64_t firstMarkable_ = 0;
};

}  // namespace lookaside
