#include "text/folder.h"

#include <algorithm>
#include <utility>

#include "io/stop_check.h"
#include "text/key_parts.h"
#include "text/transliteration.h"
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

// What stays under 'punctuation': also the bytes that join a key's parts, and those that are no text.
bool isKept(Char c) { return c <= kPartEscape + 1 || c >= kStray || unicode::isWordChar(c); }

void dropPunctuation(TracedText& text) {
  size_t kept = 0;
  size_t next = 0;                       // after the last character that was kept
  uint32_t first = TracedText::kInside;  // of the origins from there on
  uint32_t last = TracedText::kInside;
  for (size_t i = 0; i <= text.chars.size(); i++) {
    if (text.origins[i] != TracedText::kInside) last = text.origins[i];
    first = std::min(first, last);
    if (i < text.chars.size() && !isKept(text.chars[i])) continue;
    text.gaps.push_back(std::exchange(next, i + 1) != i);
    text.ends.push_back(std::exchange(first, TracedText::kInside));
    text.origins[kept] = std::exchange(last, TracedText::kInside);
    if (i < text.chars.size()) text.chars[kept++] = text.chars[i];
  }
  text.chars.resize(kept);
  text.origins.resize(kept + 1);
}

// `7` for `007` and for `7.0`. Any other text stays.
Bytes withoutZeros(Bytes text) {
  size_t digits = 0;
  while (digits < text.size() && text[digits] >= '0' && text[digits] <= '9') digits++;
  const Bytes rest = text.substr(digits);
  const bool closes = rest.size() > 1 && rest[0] == '.' && rest.find_first_not_of('0', 1) == Bytes::npos;
  if (digits == 0 || !(rest.empty() || closes)) return text;
  return text.substr(0, digits).substr(std::min(text.find_first_not_of('0'), digits - 1));
}

}  // namespace

inline bool Folder::respace(Char& c, Char previous) const {
  if (!folds(kFoldSpacing)) return true;
  c = typewritten(c);
  return c != ' ' || previous != ' ';
}

inline bool Folder::attaches(Char c) const {
  if (unicode::attaches(c)) return true;
  const std::optional<Chars> form = folds(kFoldWidth) ? unicode::compatibleForm(c) : std::nullopt;
  return form && (form->empty() || unicode::attaches(form->front()));
}

Bytes Folder::foldAll(Bytes text, Arena& arena) {
  const Bytes folded = foldCharacters(text, arena);
  return folds(kFoldPunctuation | kFoldZeros) ? dropFromParts(folded, arena) : folded;
}

Bytes Folder::dropFromParts(Bytes text, Arena& arena) {
  bytes_.clear();
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(kPartEnd, start), text.size());
    const size_t begun = bytes_.size();
    // Zeros go both before the point does, for `7.0`, and after, for `00-7`.
    Bytes part = text.substr(start, end - start);
    if (folds(kFoldZeros)) part = withoutZeros(part);
    for (size_t at = 0; at < part.size();) {
      if (const Char c = nextChar(part, at); !folds(kFoldPunctuation) || isKept(c)) appendChar(bytes_, c);
    }
    if (folds(kFoldZeros))
      bytes_.erase(begun, bytes_.size() - begun - withoutZeros(Bytes(bytes_).substr(begun)).size());
    if (end < text.size()) bytes_ += kPartEnd;
    start = end + 1;
  }
  return text == bytes_ ? text : arena.copy(bytes_);
}

Bytes Folder::foldCharacters(Bytes text, Arena& arena) {
  if (isAscii(text) && (!folds(kFoldSpacing) || !hasOddSpacing(text))) {
    if (!folds(kFoldCase) || std::none_of(text.begin(), text.end(), isAsciiCapital)) return text;
    char* lower = arena.allocate(text.size());
    std::transform(text.begin(), text.end(), lower,
                   [](char byte) { return isAsciiCapital(byte) ? static_cast<char>(byte + 32) : byte; });
    return {lower, text.size()};
  }
  if (folds(kFoldScript)) traceCharacters(text, latin_);
  bytes_.clear();
  if (folds(kFoldScript)) {
    for (const Char c : latin_.chars) appendChar(bytes_, c);
  } else {
    for (size_t at = 0; at < text.size();) {
      countSteps();
      for (Char c : foldCluster(text, at)) {
        if (respace(c, bytes_.empty() ? 0 : static_cast<uint8_t>(bytes_.back()))) appendChar(bytes_, c);
      }
    }
  }
  return text == bytes_ ? text : arena.copy(bytes_);
}

TracedText Folder::trace(Bytes text) {
  TracedText traced;
  traceCharacters(text, traced);
  if (folds(kFoldPunctuation)) dropPunctuation(traced);
  return traced;
}

void Folder::traceCharacters(Bytes text, TracedText& result) {
  TracedText& traced = folds(kFoldScript) ? native_ : result;
  traced.clear();
  for (size_t at = 0; at < text.size();) {
    countSteps();
    size_t source = at;
    const Chars folded = fold_ == 0 ? cluster_.assign(1, nextChar(text, at)) : foldCluster(text, at);
    bytes_.clear();
    for (const Char c : folded) appendChar(bytes_, c);
    const bool unchanged = text.substr(source, at - source) == bytes_;
    for (size_t i = 0; i < folded.size(); i++) {
      if (Char c = folded[i]; respace(c, traced.chars.empty() ? 0 : traced.chars.back())) {
        traced.add(c, i == 0 || unchanged ? static_cast<uint32_t>(source) : TracedText::kInside);
      }
      source += byteLength(folded[i]);
    }
  }
  traced.origins.push_back(static_cast<uint32_t>(text.size()));
  if (folds(kFoldScript)) transliterate(native_, result);
}

Bytes Folder::foldStart(Bytes start, Arena& arena) {
  // The last character may have been cut short, and marks may yet be attached to the one before it.
  size_t settled = 0;
  for (size_t at = 0; at + 4 <= start.size();) {
    const size_t before = at;
    if (!attaches(nextChar(start, at))) settled = before;
  }
  Bytes folded = fold(start.substr(0, settled), arena);
  if (folds(kFoldScript) && !folded.empty()) folded.remove_suffix(1);
  // Whether a number loses its zeros shows only at its end.
  if (folds(kFoldZeros)) folded = folded.substr(0, folded.find_last_not_of("0123456789.") + 1);
  return folded;
}

Chars Folder::foldCluster(Bytes text, size_t& at) {
  spare_.assign(1, nextChar(text, at));
  for (size_t next = at; next < text.size(); at = next) {
    const Char c = nextChar(text, next);
    if (!attaches(c)) break;
    spare_.push_back(c);
  }
  const bool isPlain = spare_.size() == 1 && unicode::isPlain(spare_[0]);
  if (isPlain && !(folds(kFoldWidth) && unicode::compatibleForm(spare_[0]))) return spare_;

  cluster_.clear();
  for (const Char c : spare_) unicode::appendDecomposed(cluster_, c);
  reorder(cluster_);
  if (folds(kFoldWidth)) foldWidth();
  if (folds(kFoldCase)) foldCase();
  if (folds(kFoldAccents)) stripAccents();
  compose(cluster_);
  return cluster_;
}

void Folder::foldWidth() {
  spare_.swap(cluster_);
  cluster_.clear();
  Char base = 0;
  for (const Char& whole : spare_) {
    for (const Char c : unicode::compatibleForm(whole).value_or(Chars(&whole, 1))) {
      if (combiningClass(c) == 0) base = c;
      // On an alef or a heh, many leave out the hamza and the madda.
      if (!within(c, 0x653, 0x655) || (base != U'ا' && base != U'ه')) cluster_.push_back(c);
    }
  }
  reorder(cluster_);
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
