// The score of `similar`, given what the word index knows. docs/matching.md has the rule, and how it was tuned.
#pragma once

#include <functional>
#include <vector>

#include "search/word_likeness.h"
#include "text/words.h"

namespace lookaside {

// Scores are whole numbers out of this, so that no last bit of a sum decides a tie. Mirrored in src/dictionary/rows.ts.
constexpr double kFullScore = 10000;

// Compares one query with keys, word by word.
class NameScorer {
 public:
  // Tells how rare a word is, from 0 to 1.
  using RarityOf = std::function<double(Bytes word)>;

  explicit NameScorer(RarityOf rarityOf) : rarityOf_(std::move(rarityOf)) {}

  // The words' text must last as long as they are the query.
  void setQuery(const std::vector<Word>& words);
  // `overlap` is that of the key's grams with the query's. The result is out of `kFullScore`.
  uint32_t score(const std::vector<Word>& key, double overlap);

  // No key with less overlap can reach `score`, which is out of 1.
  static double leastOverlapFor(double score);

 private:
  // A word of one text, and how well the other text covers it.
  struct Term {
    Chars chars;
    double weight;
    double likeness;
  };
  struct Text {
    std::u32string chars;
    std::vector<Term> terms;

    double cover() const;
    bool hasUnmatchedNumber() const;
  };

  void read(const std::vector<Word>& words, Text& text) const;
  void compareEach();
  void compareLongTexts();
  static void findRuns(Text& wholes, Text& pieces);
  static void discountRepeats(Text& text, const Text& other);

  RarityOf rarityOf_;
  Text query_;
  Text key_;
  std::vector<WordPattern> patterns_;  // of the query's words, unless it is long
};

}  // namespace lookaside
