#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace lookaside {

// Folded text that remembers where each character came from.
struct TracedText {
  // Stands for a place inside what one character folded to, such as between the two `s` of `ß`.
  static constexpr uint32_t kInside = UINT32_MAX;

  std::u32string chars;
  std::vector<uint32_t> origins;  // for each character, then the end: the byte offset in the source, or kInside
  // Only under the folding of punctuation, and for the same places:
  std::vector<uint32_t> ends;  // as `origins`, but before what was dropped there
  std::vector<bool> gaps;      // whether anything was

  // Where the source of the characters before `at` ends.
  uint32_t endBefore(size_t at) const { return ends.empty() ? origins[at] : ends[at]; }
  bool hasGapBefore(size_t at) const { return !gaps.empty() && gaps[at]; }

  void add(char32_t c, uint32_t origin) {
    chars.push_back(c);
    origins.push_back(origin);
  }
  void clear() {
    chars.clear();
    origins.clear();
    ends.clear();
    gaps.clear();
  }
};

}  // namespace lookaside
