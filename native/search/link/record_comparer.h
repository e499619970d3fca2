// Turns a query and a key into the features of search/link/features.h.
#pragma once

#include <bitset>
#include <functional>

#include "search/link/features.h"
#include "search/link/term_matcher.h"

namespace lookaside {

// In place of a part's score. Mirrored in src/dictionary/rows.ts.
constexpr uint16_t kNoScore = UINT16_MAX;

class RecordComparer {
 public:
  // Tells how many keys have a word.
  using FrequencyOf = std::function<uint64_t(Bytes word)>;

  RecordComparer(uint64_t keys, unsigned parts, FrequencyOf frequencyOf);

  // Both texts are joined parts, folded as words are. The query's bytes must last as long as it is the query.
  const RecordText& setQuery(Bytes query);
  // Fills in all features but those of the list, and each part's score out of `kFullScore`. Returns the key's
  // *resemblance*, from 0 to 1, by which a list is ordered whatever the model.
  double compare(Bytes key, double* features, uint16_t* scores);

 private:
  struct Tally;
  struct Tallies;
  // The hashes of a text's stretches of three characters.
  using GramSet = std::bitset<2048>;

  double idfOf(const Term& term) const;
  // Returns the part's likeness.
  double comparePart(size_t part, bool forgivesTypos, Tallies& record, double* features) const;
  void describeRecord(const Tallies& record, double* features) const;
  double gramCover() const;
  double shareReordered() const;

  double keys_;
  double greatestIdf_;
  unsigned parts_;
  FrequencyOf frequencyOf_;
  MatchedText query_;
  MatchedText key_;
  TermMatcher matcher_;
  std::vector<WordPattern> partPatterns_;  // of the query's parts, without their spaces
  std::vector<size_t> compared_;           // the parts that both texts have
};

}  // namespace lookaside
