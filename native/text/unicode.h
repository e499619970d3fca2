// What Unicode says about a character, from our own fixed tables, so that no Node.js version can change an answer.
#pragma once

#include <optional>

#include "text/utf8.h"

namespace lookaside::unicode {

// A letter, a digit or a mark.
bool isWordChar(Char c);
bool isSpace(Char c);
bool isMark(Char c);
// Whether a letter or digit is of a script that is written without spaces, such as Chinese, Japanese or Thai.
bool isSpaceless(Char c);
bool isLatinOrGreek(Char c);

// The canonical combining class; 0 for a character that marks do not move across.
unsigned combiningClass(Char c);
// Whether normalising may join `c` to, or move it among, the characters before it.
bool attaches(Char c);
// Whether no normalisation or folding changes `c` when it stands alone.
bool isPlain(Char c);

// Appends the full canonical decomposition. Hangul syllables stay whole, since `compose` would only rebuild them.
void appendDecomposed(std::u32string& out, Char c);
// The character that these two make, or 0.
Char compose(Char first, Char second);
// The full case folding; empty where that is `c` itself.
Chars caseFolding(Char c);
// `l` for `ł`, `o` for `ø`, and so on; `c` itself for others.
Char bareLetter(Char c);
// The full compatibility decomposition, with one form for each Arabic letter. It is empty for a tatweel.
std::optional<Chars> compatibleForm(Char c);
// Appends the letters of a Hangul syllable, or any other character itself.
void appendJamo(std::u32string& out, Char c);

struct LatinSpelling {
  char16_t from;
  bool hasInherentVowel;  // an Indic consonant
  char letters[6];
};
// Null unless `c` is of a script that we transliterate.
const LatinSpelling* latinSpelling(Char c);

}  // namespace lookaside::unicode
