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

 private:
  uint64_t placesOf(Char c) const;
  size_t editsTo(Chars other) const;

  Chars word_;
  bool onlyItself_;
  std::array<uint64_t, 128> asciiPlaces_{};  // a bit for each place at which the word has that character
};

bool isNumber(Chars word);

}  // namespace lookaside
