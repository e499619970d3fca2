#include "text/folder.h"

#include <algorithm>

#include "io/stop_check.h"
#include "text/unicode.h"

namespace lookaside {
namespace {

using unicode::combiningClass;

bool within(Char c, Char first, Char last) { return c >= first && c <= last; }

// Hebrew points and cantillation, and Arabic vowel signs. Madda and hamza (U+0653 to U+0655) make other letters.
bool isVowelPoint(Char mark) {
  return within(mark, 0x591, 0x5C7) || (within(mark, 0x610, 0x6ED) && !within(mark, 0x653, 0x655));
}

// The blocks of marks that belong to no one script.
bool isDiacritic(Char mark) {
  return within(mark, 0x300, 0x36F) || within(mark, 0x1AB0, 0x1AFF) || within(mark, 0x1DC0, 0x1DFF) ||
         within(mark, 0xFE20, 0xFE2F);
}

// In Cyrillic only the dots of `ё` and the stress marks on vowels are accents. The rest make letters: й, ї, ў, ѓ.
bool isCyrillicAccent(Char base, Char mark) {
  if (mark == 0x308) return base == U'е' || base == U'Е';
  return (mark == 0x300 || mark == 0x301) && Chars(U"аеиоуыэюяєіАЕИОУЫЭЮЯЄІ").find(base) != Chars::npos;
}

bool isAccent(Char base, Char mark) {
  return isVowelPoint(mark) || (isDiacritic(mark) && (unicode::isLatinOrGreek(base) || isCyrillicAccent(base, mark)));
}

// Puts each run of marks in canonical order.
void reorder(std::u32string& chars) {
  const auto isBase = [](Char c) { return combiningClass(c) == 0; };
  for (auto first = chars.begin(); first != chars.end();) {
    first = std::find_if_not(first, chars.end(), isBase);
    const auto last = std::find_if(first, chars.end(), isBase);
    if (last - first > 1) {
      std::stable_sort(first, last, [](Char a, Char b) { return combiningClass(a) < combiningClass(b); });
    }
    first = last;
  }
}

// Canonical composition (Unicode Standard Annex 15), in place.
void compose(std::u32string& chars) {
  size_t kept = 0;
  size_t base = Chars::npos;
  for (const Char c : chars) {
    const unsigned rank = combiningClass(c);
    if (base != Chars::npos && (base == kept - 1 || combiningClass(chars[kept - 1]) < rank)) {
      if (const Char joined = unicode::compose(chars[base], c)) {
        chars[base] = joined;
        continue;
      }
    }
    if (rank == 0) base = kept;
    chars[kept++] = c;
  }
  chars.resize(kept);
}

bool isAsciiCapital(char byte) { return byte >= 'A' && byte <= 'Z'; }

// Whether ASCII text has white space other than single spaces.
bool hasOddSpacing(Bytes text) {
  const auto isControlSpace = [](char byte) { return byte >= '\t' && byte <= '\r'; };
  return std::any_of(text.begin(), text.end(), isControlSpace) || text.find("  ") != Bytes::npos;
}

// The ASCII form of white space, or of a typographic apostrophe, quote or dash.
Char typewritten(Char c) {
  if (unicode::isSpace(c)) return ' ';
  if (c < 0x80) return c;
  if (Chars(U"‘’‚‛‹›′ʻʼ＇").find(c) != Chars::npos) return '\'';
  if (Chars(U"“”„‟«»″＂").find(c) != Chars::npos) return '"';
  return within(c, 0x2010, 0x2015) || Chars(U"−﹘﹣－").find(c) != Chars::npos ? '-' : c;
}

}  // namespace

inline bool Folder::respace(Char& c, Char previous) const {
  if ((fold_ & kFoldSpacing) == 0) return true;
  c = typewritten(c);
  return c != ' ' || previous != ' ';
}

Bytes Folder::foldAll(Bytes text, Arena& arena) {
  if (isAscii(text) && ((fold_ & kFoldSpacing) == 0 || !hasOddSpacing(text))) {
    if ((fold_ & kFoldCase) == 0 || std::none_of(text.begin(), text.end(), isAsciiCapital)) return text;
    char* lower = arena.allocate(text.size());
    std::transform(text.begin(), text.end(), lower,
                   [](char byte) { return isAsciiCapital(byte) ? static_cast<char>(byte + 32) : byte; });
    return {lower, text.size()};
  }
  bytes_.clear();
  for (size_t at = 0; at < text.size();) {
    countSteps();
    for (Char c : foldCluster(text, at)) {
      if (respace(c, bytes_.empty() ? 0 : static_cast<uint8_t>(bytes_.back()))) appendChar(bytes_, c);
    }
  }
  return text == bytes_ ? text : arena.copy(bytes_);
}

TracedText Folder::trace(Bytes text) {
  TracedText traced;
  for (size_t at = 0; at < text.size();) {
    countSteps();
    size_t source = at;
    const Chars folded = fold_ == 0 ? cluster_.assign(1, nextChar(text, at)) : foldCluster(text, at);
    bytes_.clear();
    for (const Char c : folded) appendChar(bytes_, c);
    const bool unchanged = text.substr(source, at - source) == bytes_;
    for (size_t i = 0; i < folded.size(); i++) {
      if (Char c = folded[i]; respace(c, traced.chars.empty() ? 0 : traced.chars.back())) {
        traced.chars.push_back(c);
        traced.origins.push_back(i == 0 || unchanged ? static_cast<uint32_t>(source) : TracedText::kInside);
      }
      source += byteLength(folded[i]);
    }
  }
  traced.origins.push_back(static_cast<uint32_t>(text.size()));
  return traced;
}

Bytes Folder::foldStart(Bytes start, Arena& arena) {
  // The last character may have been cut short, and marks may yet be attached to the one before it.
  size_t settled = 0;
  for (size_t at = 0; at + 4 <= start.size();) {
    const size_t before = at;
    if (!unicode::attaches(nextChar(start, at))) settled = before;
  }
  return fold(start.substr(0, settled), arena);
}

Chars Folder::foldCluster(Bytes text, size_t& at) {
  spare_.assign(1, nextChar(text, at));
  for (size_t next = at; next < text.size(); at = next) {
    const Char c = nextChar(text, next);
    if (!unicode::attaches(c)) break;
    spare_.push_back(c);
  }
  if (spare_.size() == 1 && unicode::isPlain(spare_[0])) return spare_;

  cluster_.clear();
  for (const Char c : spare_) unicode::appendDecomposed(cluster_, c);
  reorder(cluster_);
  if ((fold_ & kFoldCase) != 0) foldCase();
  if ((fold_ & kFoldAccents) != 0) stripAccents();
  compose(cluster_);
  return cluster_;
}

void Folder::foldCase() {
  spare_.swap(cluster_);
  cluster_.clear();
  for (const Char c : spare_) {
    const Chars folded = unicode::caseFolding(c);
    if (folded.empty()) cluster_.push_back(c);
    for (const Char part : folded) unicode::appendDecomposed(cluster_, part);
  }
  reorder(cluster_);
}

void Folder::stripAccents() {
  size_t kept = 0;
  Char base = 0;
  for (const Char c : cluster_) {
    if (combiningClass(c) == 0) {
      cluster_[kept++] = base = unicode::bareLetter(c);
    } else if (!isAccent(base, c)) {
      cluster_[kept++] = c;
    }
  }
  cluster_.resize(kept);
}

}  // namespace lookaside
