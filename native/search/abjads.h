// Arabic and Hebrew write few vowels and no doubled letters, so `mhmd` must be like `muhammad`. Here a *bare* word is
// the transliteration of such a word, and a *full* one is written in any other script. Both are folded as words are.
#pragma once

#include <array>
#include <string>

#include "io/bytes.h"

namespace lookaside {

// Whether a text that is not yet folded has an Arabic or a Hebrew letter.
bool hasAbjad(Bytes text);

// What it takes to turn a bare word into a full one.
class Vocaliser {
 public:
  // A longer word, or one with anything but letters and spaces, is left as it is.
  static constexpr size_t kMaxLetters = 31;
  // The cost of a real difference. What is only the scripts' way costs less.
  static constexpr unsigned kEdit = 10;

  static bool takes(Bytes word);

  unsigned cost(Bytes bare, Bytes full);
  // `full`, with nothing but the real differences of `bare`: `paris` for `barys`, and `hasyn` for `hsyn` and `hasan`.
  std::string respell(Bytes bare, Bytes full);

 private:
  std::array<std::array<uint16_t, kMaxLetters + 1>, kMaxLetters + 1> costs_{};  // of each start of the two
};

// Accepts the words of the other sort that have no real difference from a word. A state has a bit for each start of
// that word which the letters so far can stand for.
class VowelPattern {
 public:
  using State = uint32_t;

  VowelPattern(Bytes word, bool isBare);

  State start() const { return skipping(1); }
  // Reads the last letter of `read`. The result is 0 if no word that starts so is accepted.
  State step(State state, Bytes read) const;
  bool accepts(State state) const { return (state >> length_ & 1) != 0; }

 private:
  State skipping(State state) const;

  size_t length_;
  bool isBare_;
  State optional_ = 0;             // the letters that the other word may lack
  std::array<State, 26> alike_{};  // by the other word's letter: those that it may stand for
};

}  // namespace lookaside
