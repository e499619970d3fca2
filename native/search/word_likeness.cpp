#include "search/word_likeness.h"

#include <algorithm>

namespace lookaside {
namespace {

constexpr double kInitial = 0.5;    // `j` and `john`
constexpr double kSameStart = 0.8;  // `univ` and `university`
constexpr size_t kLeastStart = 3;

bool matchesOnlyItself(Chars word) { return word.size() > WordPattern::kMaxChars || isNumber(word); }

double ratio(size_t part, size_t whole) { return static_cast<double>(part) / static_cast<double>(whole); }

}  // namespace

bool isNumber(Chars word) {
  return std::all_of(word.begin(), word.end(), [](Char c) { return c >= '0' && c <= '9'; });
}

WordPattern::WordPattern(Chars word) : word_(word), onlyItself_(matchesOnlyItself(word)) {
  for (size_t i = 0; i < std::min(word.size(), kMaxChars); i++) {
    if (word[i] < asciiPlaces_.size()) asciiPlaces_[word[i]] |= uint64_t{1} << i;
  }
}

uint64_t WordPattern::placesOf(Char c) const {
  if (c < asciiPlaces_.size()) return asciiPlaces_[c];
  uint64_t places = 0;
  for (size_t i = 0; i < word_.size(); i++) places |= uint64_t{word_[i] == c} << i;
  return places;
}

// Optimal string alignment, a column of the table in each step (Hyyrö, 2003). Neighbouring cells differ by at most 1,
// so a column is two sets of bits: where it rises, and where it falls.
size_t WordPattern::editsTo(Chars other) const {
  const size_t lastRow = word_.size() - 1;
  size_t edits = word_.size();
  uint64_t rises = UINT64_MAX;
  uint64_t falls = 0;
  uint64_t level = 0;  // where a cell equals the one diagonally before it
  uint64_t previousPlaces = 0;
  for (const Char c : other) {
    const uint64_t places = placesOf(c);
    const uint64_t swaps = (~level & places) << 1 & previousPlaces;
    level = (((places & rises) + rises) ^ rises) | places | falls | swaps;
    const uint64_t grew = falls | ~(level | rises);
    const uint64_t shrank = level & rises;
    edits = edits + (grew >> lastRow & 1) - (shrank >> lastRow & 1);
    rises = shrank << 1 | ~(level | grew << 1 | 1);
    falls = (grew << 1 | 1) & level;
    previousPlaces = places;
  }
  return edits;
}

double WordPattern::likeness(Chars other) const {
  if (other == word_) return 1;
  if (onlyItself_ || matchesOnlyItself(other)) return 0;
  const size_t shorter = std::min(word_.size(), other.size());
  const size_t longer = std::max(word_.size(), other.size());
  size_t start = 0;
  while (start < shorter && word_[start] == other[start]) start++;

  double best = start >= kLeastStart ? kSameStart * ratio(start, shorter) : start == 1 && shorter == 1 ? kInitial : 0;
  if (2 * shorter < longer) return best;
  const size_t kept = longer - editsTo(other);
  return 2 * kept >= longer ? std::max(best, ratio(kept, longer)) : best;
}

}  // namespace lookaside
