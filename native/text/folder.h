#pragma once

#include <string>
#include <vector>

#include "io/arena.h"
#include "text/traced_text.h"
#include "text/utf8.h"

namespace lookaside {

// The bits of a file's `fold` field.
constexpr uint8_t kFoldCase = 1;
constexpr uint8_t kFoldAccents = 2;
constexpr uint8_t kFoldSpacing = 4;
constexpr uint8_t kFoldWidth = 8;
constexpr uint8_t kFoldScript = 16;
constexpr uint8_t kFoldPunctuation = 32;
constexpr uint8_t kFoldZeros = 64;
constexpr uint8_t kEveryFold = 127;

// Folds text: decompose, even out the width, fold case, strip accents, compose, even out the spacing, transliterate,
// and drop punctuation and zeros. With no folding asked for, it changes nothing.
class Folder {
 public:
  explicit Folder(uint8_t fold) : fold_(fold) {}

  // Returns `text` itself if nothing changes.
  Bytes fold(Bytes text, Arena& arena) { return fold_ == 0 ? text : foldAll(text, arena); }
  // Keeps the zeros, which only a whole key loses.
  TracedText trace(Bytes text);
  // Folds as much of the start of a text as folds the same whatever follows it.
  Bytes foldStart(Bytes start, Arena& arena);

  bool folds(uint8_t any) const { return (fold_ & any) != 0; }

 private:
  Bytes foldAll(Bytes text, Arena& arena);
  // The steps before punctuation.
  Bytes foldCharacters(Bytes text, Arena& arena);
  void traceCharacters(Bytes text, TracedText& traced);
  // The steps from there on, which leave a key's parts apart.
  Bytes dropFromParts(Bytes text, Arena& arena);
  bool attaches(Char c) const;
  // Folds the character at `at` and those attached to it, and moves past them.
  Chars foldCluster(Bytes text, size_t& at);
  // Applies the folding of spacing to `c`, which follows `previous`. False if that drops it.
  bool respace(Char& c, Char previous) const;
  void foldWidth();
  void foldCase();
  void stripAccents();

  uint8_t fold_;
  std::u32string cluster_;
  std::u32string spare_;
  std::string bytes_;
  TracedText native_;  // before transliteration
  TracedText latin_;
};

}  // namespace lookaside
