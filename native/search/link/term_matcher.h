// Finds how well each term of a query and of a key is matched by the other text. docs/linking.md has the rules.
#pragma once

#include "search/link/record_text.h"
#include "search/word_likeness.h"

namespace lookaside {

// From 0 to 1.
struct Likeness {
  double inPart = 0;
  double anywhere = 0;   // never less, since values get swapped and repeated between columns
  uint32_t partner = 0;  // the term of the same part that is most like it
};

struct MatchedText : RecordText {
  std::vector<Likeness> likeness;  // of each term
};

class TermMatcher {
 public:
  // The query must stay as it is while keys are matched with it.
  void setQuery(MatchedText& query);
  // Fills in the likenesses of both texts.
  void match(MatchedText& key);

 private:
  void matchPairs(const TextPart& asked, MatchedText& key, const TextPart& stored);
  void findInside(MatchedText& text, MatchedText& host);

  MatchedText* query_ = nullptr;
  std::vector<WordPattern> patterns_;  // of the query's terms
  std::vector<uint8_t> found_;         // for each character of a host: where a term that covers it came from
};

}  // namespace lookaside
