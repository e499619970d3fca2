// A key or a query of one or more parts, prepared for comparing.
#pragma once

#include <vector>

#include "text/words.h"

namespace lookaside {

// All but `kWord` tell one thing from its siblings, so that being almost the same is no comfort.
enum class TermKind : uint8_t {
  kWord,
  kNumber,   // digits, or a Roman numeral
  kCode,     // letters and digits
  kLetters,  // a lone letter, or several in a row, as in `K-L-R`
};

struct Term {
  Bytes word;  // as the word index has it; empty for several lone letters
  uint32_t begin;
  uint32_t end;  // in `RecordText::chars`
  TermKind kind;
  bool aside;
  int32_t number;   // its value, if it is a short number; otherwise −1
  double emphasis;  // less in brackets, and late in a part
  double idf = 0;   // from 0 to 1
};

struct TextPart {
  Bytes written;  // folded, without spaces around it
  uint32_t firstTerm;
  uint32_t endTerm;
  uint32_t begin;
  uint32_t end;   // in `RecordText::chars`
  bool hasWords;  // of `kWord`; a date or an identifier has none

  bool empty() const { return begin == end; }
};

struct RecordText {
  // Takes joined parts, folded as words are. Their bytes must outlast the result.
  void read(Bytes joined, unsigned partCount);

  template <class Span>
  Chars charsOf(const Span& span) const {
    return {chars.data() + span.begin, span.end - span.begin};
  }

  // The terms with nothing between them, and a 0 after each part, so that `kx-tg67` is found in `kxtg67`.
  std::u32string chars;
  // For each of those: whether a term starts or ends before it, or letters meet digits.
  std::vector<uint8_t> edges;
  std::vector<Term> terms;
  std::vector<TextPart> parts;

 private:
  void readPart(Bytes text, size_t mostWords);
  void addTerm(const Word& word, size_t place);

  std::vector<Word> words_;
};

inline bool isDigit(Char c) { return c >= '0' && c <= '9'; }

// The value of a text such as `12.50` or `$1,200`, or else 0.
double amountIn(Bytes text);

}  // namespace lookaside
