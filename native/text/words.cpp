#include "text/words.h"

#include <algorithm>

#include "text/key_parts.h"
#include "text/unicode.h"

namespace lookaside {
namespace {

constexpr unsigned kCharBits = 21;
constexpr Gram kOneChar = (Gram{1} << kCharBits) - 1;
constexpr Gram kThreeChars = (Gram{1} << 3 * kCharBits) - 1;

bool isEastAsian(Bytes word) {
  if (isAscii(word)) return false;
  for (size_t at = 0; at < word.size();) {
    const Char c = nextChar(word, at);
    if ((c >= 0x2E80 && c <= 0xD7FF) || (c >= 0x20000 && c <= 0x3FFFF)) return true;
  }
  return false;
}

}  // namespace

void splitWords(Bytes folded, std::vector<Word>& words) {
  words.clear();
  size_t depth = 0;  // of brackets
  size_t start = 0;
  const auto endWord = [&](size_t end) {
    if (end > start) words.push_back({folded.substr(start, end - start), depth > 0});
  };
  for (size_t at = 0; at < folded.size();) {
    const size_t before = at;
    const Char c = nextChar(folded, at);
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c > '0' && unicode::isWordChar(c))) continue;
    endWord(before);
    start = at;
    if (c == '(' || c == '[') depth++;
    if ((c == ')' || c == ']') && depth > 0) depth--;
  }
  endWord(folded.size());
}

bool areInOnePart(const Word& word, const Word& next) {
  return std::find(word.text.data() + word.text.size(), next.text.data(), kPartEnd) == next.text.data();
}

bool isWordier(Bytes a, Bytes b) {
  std::vector<Word> ofA, ofB;
  splitWords(a, ofA);
  splitWords(b, ofB);
  return ofA.size() != ofB.size() ? ofA.size() > ofB.size() : a < b;
}

void appendGrams(Bytes word, std::vector<Gram>& grams) {
  const bool pairs = isEastAsian(word);
  Gram recent = ' ';  // the characters read so far, the last one lowest
  const auto read = [&](Char c) {
    recent = (recent << kCharBits | c) & kThreeChars;
    const Gram gram = pairs ? recent << kCharBits & kThreeChars : recent;
    if (gram >> 2 * kCharBits != 0) grams.push_back(gram);
  };
  for (size_t at = 0; at < word.size();) read(nextChar(word, at));
  read(' ');
}

void spellGram(Gram gram, std::string& text) {
  text.clear();
  for (const unsigned place : {2U, 1U, 0U}) {
    if (const auto c = static_cast<Char>(gram >> place * kCharBits & kOneChar)) appendChar(text, c);
  }
}

}  // namespace lookaside
