// Words and their grams: what the word index holds of a key, and what `similar` compares.
#pragma once

#include <vector>

#include "text/folder.h"

namespace lookaside {

// Words are folded like this, on top of whatever the dictionary folds.
constexpr uint8_t kWordFolding = kFoldCase | kFoldAccents;

// A run of letters, digits and marks.
struct Word {
  Bytes text;
  bool aside;  // it stands in round or square brackets
};

// Replaces `words` with those of a folded text, in order and with their repeats.
void splitWords(Bytes folded, std::vector<Word>& words);

// Two or three characters, 21 bits each, the first highest. So grams order as their UTF-8 does.
using Gram = uint64_t;

// Appends the grams of a word that has a space on both sides: each stretch of three characters, or of two if the word
// has Chinese, Japanese or Korean in it, where two often make a whole name. A gram may come more than once.
void appendGrams(Bytes word, std::vector<Gram>& grams);

// Replaces `text` with the gram in UTF-8.
void spellGram(Gram gram, std::string& text);

}  // namespace lookaside
