// Finds the keys that have each typed word, the last one as the start of a word. Every list is in the order of ranks,
// so the first keys that the lists have in common are the best.
#pragma once

#include <functional>
#include <vector>

#include "store/fst/weight_tree.h"
#include "store/words/word_index.h"
#include "text/words.h"

namespace lookaside {

struct TypedWord {
  Bytes text;
  bool isStart;  // only the last may be
  unsigned maxEdits;
};

class WordCompletion {
 public:
  using WordsAt = std::function<const std::vector<Word>&(uint64_t rank)>;
  // Returns whether it wants another.
  using RankSink = std::function<bool(uint64_t rank)>;

  WordCompletion(const WordIndex& index, WordsAt wordsAt);

  // Gives `sink` the keys among `ranks`, best first.
  void run(const std::vector<TypedWord>& typed, Stretch ranks, const RankSink& sink);

  struct Hit {
    uint32_t distance;
    uint32_t rank;
  };
  // The best `limit` keys among `ranks` that have each word within its edits, best first.
  const std::vector<Hit>& runWithEdits(std::vector<TypedWord> typed, Stretch ranks, size_t limit);

 private:
  static constexpr uint64_t kNone = UINT64_MAX;

  void completeOneWord(Stretch started, const RankSink& sink);
  // These three return the first rank from `rank` on that a list has, that all whole words have, or that is marked.
  uint64_t nextIn(Stretch& list, uint64_t rank) const;
  uint64_t nextWithWholeWords(uint64_t rank);
  uint64_t nextMarked(uint64_t rank) const;
  void clearMarks(Stretch ranks);
  void mark(Stretch started);
  // The posting lists of the words that are close to a typed one, by their distance.
  std::vector<std::vector<Stretch>> listsCloseTo(const TypedWord& word) const;

  const WordIndex& index_;
  WordsAt wordsAt_;
  WeightTree tree_;
  std::vector<Stretch> lists_;   // what is left of the whole words' lists, the shortest first
  std::vector<uint64_t> marks_;  // a bit for each rank in `markable_`
  Stretch markable_;
  std::vector<Hit> hits_;
};

}  // namespace lookaside
