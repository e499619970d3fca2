#pragma once

#include <string>
#include <vector>

#include "io/arena.h"
#include "text/utf8.h"

namespace lookaside {

// The bits of a file's `fold` field.
constexpr uint8_t kFoldCase = 1;
constexpr uint8_t kFoldAccents = 2;
constexpr uint8_t kFoldSpacing = 4;
constexpr uint8_t kEveryFold = kFoldCase | kFoldAccents | kFoldSpacing;

// Folded text that remembers where each character came from.
struct TracedText {
  // Stands for a place inside what one character folded to, such as between the two `s` of `ß`.
  static constexpr uint32_t kInside = UINT32_MAX;

  std::u32string chars;
  std::vector<uint32_t> origins;  // for each character, then the end: the byte offset in the source, or kInside
};

// Folds text: decompose, fold case, strip accents, compose, even out the spacing. With no folding asked for, it changes
// nothing.
class Folder {
 public:
  explicit Folder(uint8_t fold) : fold_(fold) {}

  // Returns `text` itself if nothing changes.
  Bytes fold(Bytes text, Arena& arena) { return fold_ == 0 ? text : foldAll(text, arena); }
  TracedText trace(Bytes text);
  // Folds as much of the start of a text as folds the same whatever follows it.
  Bytes foldStart(Bytes start, Arena& arena);

 private:
  Bytes foldAll(Bytes text, Arena& arena);
  // Folds the character at `at` and those attached to it, and moves past them.
  Chars foldCluster(Bytes text, size_t& at);
  // Applies the folding of spacing to `c`, which follows `previous`. False if that drops it.
  bool respace(Char& c, Char previous) const;
  void foldCase();
  void stripAccents();

  uint8_t fold_;
  std::u32string cluster_;
  std::u32string spare_;
  std::string bytes_;
};

}  // namespace lookaside
