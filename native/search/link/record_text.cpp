#include "search/link/record_text.h"

#include <algorithm>

#include "io/stop_check.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

// Each word is compared with each, so only the first of a very long part count.
constexpr size_t kMostPartWords = 96, kLeastPartWords = 8, kMostRecordWords = 1024;
// What is left of a term's emphasis in brackets, and the place at which half of it is left.
constexpr double kAsideEmphasis = 0.25, kHalfEmphasisPlace = 10;
// From here on, a single character is a word rather than a letter.
constexpr Char kFirstIdeograph = 0x2E80;

// Up to 39. With L, C, D and M, too many words would be numerals.
int32_t romanValue(Chars word) {
  constexpr Chars kUnits[] = {U"", U"i", U"ii", U"iii", U"iv", U"v", U"vi", U"vii", U"viii", U"ix"};
  if (word[0] != 'i' && word[0] != 'v' && word[0] != 'x') return -1;
  const size_t tens = std::min({word.find_first_not_of('x'), word.size(), size_t{3}});
  const auto units = std::find(std::begin(kUnits), std::end(kUnits), word.substr(tens)) - std::begin(kUnits);
  return units == 10 ? -1 : static_cast<int32_t>(10 * tens + units);
}

int32_t decimalValue(Chars digits) {
  int32_t value = 0;
  for (const Char c : digits) {
    if (value >= 100'000'000) return -1;
    value = 10 * value + static_cast<int32_t>(c - '0');
  }
  return value;
}

Bytes withoutOuterSpaces(Bytes text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace

void RecordText::read(Bytes joined, unsigned partCount) {
  countSteps(static_cast<int64_t>(joined.size() / 8 + 1));
  chars.clear();
  edges.clear();
  terms.clear();
  parts.clear();
  const size_t mostWords = std::clamp(kMostRecordWords / partCount, kLeastPartWords, kMostPartWords);
  for (unsigned part = 1; part <= partCount; part++) {
    const size_t end = part < partCount ? std::min(joined.find(kPartEnd), joined.size()) : joined.size();
    readPart(joined.substr(0, end), mostWords);
    joined.remove_prefix(std::min(end + 1, joined.size()));
  }
}

void RecordText::readPart(Bytes text, size_t mostWords) {
  const auto firstTerm = static_cast<uint32_t>(terms.size());
  const auto begin = static_cast<uint32_t>(chars.size());
  splitWords(text, words_);
  for (size_t i = 0; i < std::min(words_.size(), mostWords); i++) addTerm(words_[i], terms.size() - firstTerm);
  const bool hasWords =
      std::any_of(terms.begin() + firstTerm, terms.end(), [](const Term& t) { return t.kind == TermKind::kWord; });
  parts.push_back({withoutOuterSpaces(text), firstTerm, static_cast<uint32_t>(terms.size()), begin,
                   static_cast<uint32_t>(chars.size()), hasWords});
  chars.push_back(0);
  edges.push_back(1);
}

void RecordText::addTerm(const Word& word, size_t place) {
  const auto begin = static_cast<uint32_t>(chars.size());
  size_t digits = 0;
  for (size_t at = 0; at < word.text.size();) {
    const Char c = nextChar(word.text, at);
    edges.push_back(chars.size() == begin || isDigit(c) != isDigit(chars.back()) ? 1 : 0);
    chars.push_back(c);
    digits += isDigit(c) ? 1 : 0;
  }
  const double emphasis = (word.aside ? kAsideEmphasis : 1) / (1 + static_cast<double>(place) / kHalfEmphasisPlace);
  Term term{word.text, begin, static_cast<uint32_t>(chars.size()), TermKind::kWord, word.aside, -1, emphasis};
  const Chars spelled = charsOf(term);
  if (digits > 0) {
    term.kind = digits == spelled.size() ? TermKind::kNumber : TermKind::kCode;
    if (term.kind == TermKind::kNumber) term.number = decimalValue(spelled);
  } else {
    term.number = romanValue(spelled);
    if (term.number > 0) term.kind = TermKind::kNumber;
    if (spelled.size() == 1 && spelled[0] < kFirstIdeograph) term.kind = TermKind::kLetters;
  }
  if (term.kind != TermKind::kLetters || place == 0 || terms.back().kind != TermKind::kLetters) {
    return terms.push_back(term);
  }
  terms.back().word = {};
  terms.back().end = term.end;
  terms.back().number = -1;
}

double amountIn(Bytes text) {
  // A double would round more digits.
  constexpr size_t kLongestAmount = 15;
  if (text.size() > kLongestAmount) return 0;
  double amount = 0;
  double scale = 0;  // of the next digit after the point; 0 before it
  for (const char c : text) {
    if (isDigit(static_cast<Char>(c))) {
      amount = scale == 0 ? 10 * amount + (c - '0') : amount + scale * (c - '0');
      scale /= 10;
    } else if (c == '.' && scale == 0) {
      scale = 0.1;
    } else if (c != ',' && c != '$' && static_cast<uint8_t>(c) < 0x80) {
      return 0;
    }
  }
  return amount;
}

}  // namespace lookaside
