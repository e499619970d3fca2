#pragma once

#include <array>

#include "text/utf8.h"

namespace lookaside {

// One word, prepared for comparing with many. docs/matching.md has the rule.
class WordPattern {
 public:
  // A longer word is like no other.
  static constexpr size_t kMaxChars = 64;

  explicit WordPattern(Chars word);

  // From 0 to 1, which only the same word gets.
  double likeness(Chars other) const;
  // The word must have 1 to `kMaxChars` characters.
  size_t editsTo(Chars other) const;

 private:
  uint64_t placesOf(Char c) const;

  Chars word_;
  bool onlyItself_;
  std::array<uint64_t, 128> asciiPlaces_{};  // a bit for each place at which the word has that character
};

bool isNumber(Chars word);

// The end of the run of terms from `first` on whose initials spell `word`, or else `first`.
template <class Terms, class CharsOf>
Terms endOfAcronym(Chars word, Terms first, Terms last, CharsOf&& charsOf) {
  // An acronym may pass over words as short as `of` and `the`.
  constexpr size_t kMinorWordChars = 3;
  Terms next = first;
  for (; next != last && !word.empty(); ++next) {
    if (charsOf(*next)[0] == word[0]) {
      word.remove_prefix(1);
    } else if (charsOf(*next).size() > kMinorWordChars) {
      break;
    }
  }
  return word.empty() ? next : first;
}

}  // namespace lookaside
