// A name in another script is mostly written as it sounds, so its transliteration is seldom its usual Latin spelling:
// `dzhakson` is `jackson`, `mpoumpa` is `bumba`, and `mhmd` is `muhammad`. This is an edit distance in which such
// differences are cheap. A *foreign* word is a transliterated one. All words are folded as the word index has them.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "io/bytes.h"

namespace lookaside {

// Sorts of script, as bits. They are part of the file format.
enum Scripts : uint8_t {
  kLatin = 1,
  kAbjad = 2,      // Arabic and Hebrew, which write few vowels
  kGreek = 4,      // which has no `b` and no `d`
  kSyllabary = 8,  // kana and Hangul, which add vowels
  kAlphabet = 16,  // the others that we transliterate
  kForeign = kAbjad | kGreek | kSyllabary | kAlphabet,
};

// The sort of the first letter that would be transliterated; else `kLatin` if the text has an ASCII letter; else 0.
uint8_t scriptOf(Bytes unfolded);

// One word, prepared for comparing with many of the other side: Latin ones if it is foreign, and the reverse.
class SoundPattern {
 public:
  static constexpr size_t kMaxLetters = 31;
  // The cost of a difference that the scripts do not explain.
  static constexpr unsigned kEdit = 10;
  // What two spellings of one word may cost, for each letter.
  static constexpr unsigned kMostCostOfLetter = 3;

  static unsigned mostCostOf(size_t letters) { return kMostCostOfLetter * static_cast<unsigned>(letters + 1); }
  // Whether a word, or two with a space between, is short enough and all letters. Only such can be compared.
  static bool takes(Bytes word);

  // `scripts` are those of the foreign side.
  SoundPattern(std::string word, bool isForeign, uint8_t scripts);

  Bytes word() const { return word_; }
  // Reads the last letter of `other`, whose earlier ones were the last to be read at their places. Returns the least
  // that any word which starts so can cost.
  unsigned read(Bytes other);
  // That of the first `length` letters that were read.
  unsigned costOf(size_t length) const { return cells_[length][word_.size()] >> kStepBits; }
  // Anything above `most` if it is that.
  unsigned cost(Bytes other, unsigned most);
  // The foreign word, with the Latin one's letters wherever the scripts explain the difference: `paris` for `barys`.
  std::string respell(Bytes other);

 private:
  // A cell is a cost, and below it the step that led there: whether it is explained, and the letters that it takes.
  static constexpr unsigned kStepBits = 8;
  static constexpr uint32_t cell(unsigned cost, size_t own, size_t other);

  // A rule, where the word has its own side of it.
  struct Step {
    Bytes other;  // may be only the start of the rule's side, and then the step leads to no cell
    uint8_t from;
    uint8_t to;
    bool isWhole;
    uint32_t added;  // to a cell
  };

  void addRule(Bytes own, Bytes other, unsigned cost);

  std::string word_;
  bool isForeign_;
  std::array<uint32_t, kMaxLetters> drops_{};  // of each of the word's letters
  std::array<uint32_t, 32> adds_{};            // these two by the low five bits of the other word's letter
  std::array<std::vector<Step>, 32> steps_;
  std::array<std::array<uint32_t, kMaxLetters + 1>, kMaxLetters + 1> cells_;  // for each start of the other and of it
};

}  // namespace lookaside
