#include "text/transliteration.h"

#include <utility>

#include "io/stop_check.h"
#include "text/unicode.h"

namespace lookaside {
namespace {

bool isAmong(Char c, Chars set) { return set.find(c) != Chars::npos; }
bool isIndic(Char c) { return c >= 0x900 && c <= 0xDFF; }
// The Indic blocks are laid out alike: first the signs that close a syllable, such as the anusvara.
bool closesSyllable(Char c) { return isIndic(c) && (c % 0x80 <= 3 || c == U'ੰ'); }
bool isKana(Char c) { return c >= U'ぁ' && c <= U'ヺ'; }

// Spells one letter after another. A letter's table row is right but for the few rules in `joinToPrevious`.
class Speller {
 public:
  explicit Speller(TracedText& latin) : latin_(latin), out_(latin.chars) {}

  void add(Char c, uint32_t origin) {
    const unicode::LatinSpelling* row = unicode::latinSpelling(c);
    if (row == nullptr) {
      // Stress marks and breathings go with the script.
      if (previous_ != nullptr && c >= 0x300 && c <= 0x36F) return;
      previous_ = nullptr;
      return latin_.add(c, origin);
    }
    Bytes letters = row->letters;
    if (previous_ != nullptr && joinToPrevious(c, letters)) origin = TracedText::kInside;
    for (const char letter : letters) latin_.add(static_cast<Char>(letter), std::exchange(origin, TracedText::kInside));
    // A nukta only modifies its consonant.
    if (unicode::combiningClass(c) != kNuktaClass) previous_ = row;
  }

 private:
  static constexpr unsigned kNuktaClass = 7;

  void insert(Char c) { latin_.add(c, TracedText::kInside); }

  // Returns whether the two are spelled otherwise than each alone.
  bool joinToPrevious(Char c, Bytes& letters) {
    const Char before = previous_->from;
    const char first = letters.empty() ? '\0' : letters.front();
    if (previous_->hasInherentVowel) {
      if (!isIndic(c) || first < 'a' || (unicode::isMark(c) && !closesSyllable(c))) return false;
      insert('a');
    } else if (closesSyllable(before) && Bytes(previous_->letters) == "n" && (first == 'p' || first == 'b')) {
      out_.back() = 'm';
    } else if (isAmong(c, U"υύΥΎ") && isAmong(before, U"οΟαΑεΕ")) {
      const bool isVowel = isAmong(before, U"οΟ");
      letters = first == 'y' ? (isVowel ? "u" : "v") : (isVowel ? "U" : "V");
    } else if (isAmong(c, U"ւՒ") && isAmong(before, U"ոՈ")) {
      out_.back() = before == U'ո' ? 'u' : 'U';
      letters = {};
    } else if (c == U'ᄅ' && before == U'ᆯ') {
      letters = "l";
    } else {
      return isKana(c) && isKana(before) && joinKana(before, c, letters);
    }
    return true;
  }

  // Hepburn's `sapporo`, `kyo`, `sha` and `fa`.
  bool joinKana(Char before, Char c, Bytes& letters) {
    const Bytes syllable = previous_->letters;
    if (isAmong(before, U"っッ") && letters.size() > 1) {
      insert(letters.front() == 'c' ? U't' : static_cast<Char>(letters.front()));
      return true;
    }
    const bool glides = isAmong(c, U"ゃゅょャュョ");
    if (!(glides || isAmong(c, U"ぁぃぅぇぉァィゥェォ")) || syllable.size() < 2 || isAmong(before, U"ゃゅょャュョ")) {
      return false;
    }
    if (glides && (syllable == "shi" || syllable == "chi" || syllable == "ji")) letters.remove_prefix(1);
    out_.back() = static_cast<Char>(letters.front());
    letters.remove_prefix(1);
    return true;
  }

  TracedText& latin_;
  std::u32string& out_;
  const unicode::LatinSpelling* previous_ = nullptr;  // null after a character that stays
};

}  // namespace

void transliterate(const TracedText& text, TracedText& latin) {
  latin.clear();
  Speller speller(latin);
  std::u32string letters;
  for (size_t i = 0; i < text.chars.size(); i++) {
    countSteps();
    letters.clear();
    unicode::appendJamo(letters, text.chars[i]);
    const size_t start = latin.chars.size();
    for (const Char letter : letters) speller.add(letter, text.origins[i]);
    // A syllable starts only once.
    for (size_t at = start + 1; at < latin.chars.size(); at++) latin.origins[at] = TracedText::kInside;
  }
  latin.origins.push_back(text.origins.back());
}

}  // namespace lookaside
