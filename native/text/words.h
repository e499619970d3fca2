// Words and their grams: what the word index holds of a key, and what `similar` compares.
#pragma once

#include <vector>

#include "text/folder.h"

namespace lookaside {

// Folds text for its words: as the dictionary does, but for punctuation, and then by case and accents.
class WordFolder {
 public:
  explicit WordFolder(uint8_t fold) : needsSpelling_((fold & kFoldPunctuation) != 0), own_(fold & ~kFoldPunctuation) {}

  // Whether a folded key has lost its words. They are then those of its wordiest spelling.
  bool needsSpelling() const { return needsSpelling_; }
  Bytes foldText(Bytes text, Arena& arena) { return words_.fold(own_.fold(text, arena), arena); }
  Bytes foldKey(Bytes folded, Bytes spelling, Arena& arena) {
    return needsSpelling_ ? foldText(spelling, arena) : words_.fold(folded, arena);
  }

 private:
  bool needsSpelling_;
  Folder own_;
  Folder words_{kFoldCase | kFoldAccents};
};

// A run of letters, digits and marks.
struct Word {
  Bytes text;
  bool aside;  // it stands in round or square brackets
};

// Replaces `words` with those of a folded text, in order and with their repeats.
void splitWords(Bytes folded, std::vector<Word>& words);

// Whether two neighbours in a text are in the same part of a key.
bool areInOnePart(const Word& word, const Word& next);

// Whether `a` has more words than `b`, or as many and comes first.
bool isWordier(Bytes a, Bytes b);

// Two or three characters, 21 bits each, the first highest. So grams order as their UTF-8 does.
using Gram = uint64_t;

// Appends the grams of a word that has a space on both sides: each stretch of three characters, or of two if the word
// has Chinese, Japanese or Korean in it, where two often make a whole name. A gram may come more than once.
void appendGrams(Bytes word, std::vector<Gram>& grams);

// Replaces `text` with the gram in UTF-8.
void spellGram(Gram gram, std::string& text);

}  // namespace lookaside
