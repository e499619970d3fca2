// The edit distance between a pattern and a key that grows a character at a time, as a few bit operations a step.
//
// With at most k edits, a key of `depth` characters lines up with between depth - k and depth + k characters of the
// pattern. Those 2k + 1 choices are the *band*, whatever the pattern's length. A word holds one *lane* of band bits for
// each number of edits, 0 to k: bit b of lane e says that the key can be edited into the first depth + b - k characters
// of the pattern with e edits. One more bit ends each lane, to catch what a shift pushes out of the next.
#pragma once

#include <array>
#include <bitset>

#include "search/index.h"

namespace lookaside {

// All the lanes fit in a machine word up to 4 edits; more take this.
using WideWord = std::bitset<192>;
constexpr unsigned kMaxNarrowEdits = 4;

inline uint32_t lowBits(uint64_t word) { return static_cast<uint32_t>(word); }
inline uint32_t lowBits(const WideWord& word) { return static_cast<uint32_t>((word & WideWord(~0U)).to_ulong()); }

template <class Word>
struct Alignments {
  Word live;
  Word swapping;  // those that took the last character as the first half of a transposition

  bool any() const { return (live | swapping) != Word{}; }
};

// `K` is the most edits; or 0, to read that from the pattern at run time.
template <class Word, unsigned K>
class EditBand {
 public:
  using Rows = Alignments<Word>;

  explicit EditBand(const Pattern& pattern) : pattern_(pattern) {
    for (unsigned lane = 0; lane <= edits(); lane++) {
      everyLane_ |= Word{1} << (lane * laneBits());
      if (lane <= pattern.guardedEdits) guardedLanes_ = everyLane_;
    }
  }

  unsigned width() const { return 2 * edits() + 1; }

  // For the empty key.
  Rows start() const { return {withDeletions(Word{1} << edits(), allowedAt(0)), Word{}}; }

  // Prepares for keys of `depth` characters. Everything below is about those.
  void moveTo(size_t depth) {
    const bool adjacent = depth == depth_ + 1;
    depth_ = depth;
    allowed_ = adjacent ? allowedAfter_ : allowedAt(depth + 1);
    allowedAfter_ = allowedAt(depth + 2);
    swapsAllowed_ = pattern_.transpositions ? allowedAfter_ : Word{};

    for (unsigned b = 0; b < width(); b++) asciiMatches_[window_[b] % 128] = 0;
    for (unsigned b = 0; b < width(); b++) {
      const size_t index = depth + b - edits();
      window_[b] = index < pattern_.chars.size() ? pattern_.chars[index] : kNoChar;
      if (window_[b] < 128) asciiMatches_[window_[b]] |= 1U << b;
    }
    for (unsigned b = 0; b < width(); b++) {
      const uint32_t same = window_[b] == kNoChar ? 0 : matches(window_[b]);
      firstOf_[b] = (same & ((1U << b) - 1)) == 0 ? same : 0;
    }
    const size_t last = pattern_.chars.size() + edits() - depth;
    complete_ = last < width() ? everyLane_ << last : Word{};
  }

  // The pattern's character that the alignments at band bit `b` expect next.
  Char expected(unsigned b) const { return window_[b]; }

  // The band bits that expect the same character, if `b` is the first of them; otherwise none.
  uint32_t firstOf(unsigned b) const { return firstOf_[b]; }

  // The band bits that expect `c`.
  uint32_t matches(Char c) const {
    if (c < 128) return asciiMatches_[c];
    uint32_t bits = 0;
    for (unsigned b = 0; b < width(); b++) bits |= (window_[b] == c ? 1U : 0U) << b;
    return bits;
  }

  // After one more character, which the band bits `matching` expect.
  Rows step(const Rows& rows, uint32_t matching) const {
    const Word same = inEveryLane(matching);
    const Word edited = (rows.live | rows.live >> 1) << laneBits();  // substituted, or inserted
    const Word live = ((rows.live & same) | edited | (rows.swapping & same << 1)) & allowed_;
    return {withDeletions(live, allowed_), (rows.live & same >> 1) << laneBits() & swapsAllowed_};
  }

  // Whether even a character that nothing expects leaves an alignment.
  bool hasEditsLeft(const Rows& rows) const {
    return ((rows.live | rows.live >> 1) << laneBits() & allowed_) != Word{};
  }

  // The band bits whose characters leave an alignment.
  uint32_t wanted(const Rows& rows) const {
    const Word swapStarts = (rows.live << laneBits() & swapsAllowed_) << 1;
    return inAnyLane((rows.live & allowed_) | rows.swapping >> 1 | swapStarts);
  }

  // Whether the key is close to the whole pattern.
  bool isComplete(const Rows& rows) const { return (rows.live & complete_) != Word{}; }

  // Calls `visit(distance, covered)` for each start of the pattern that the key is close to, or only for all of it.
  template <class Visit>
  void forEachAlignment(const Rows& rows, bool wholeOnly, Visit&& visit) const {
    const Word live = wholeOnly ? rows.live & complete_ : rows.live;
    uint32_t seen = 0;
    for (unsigned e = 0; e <= edits(); e++) {
      const uint32_t fresh = lane(live, e) & ~seen;
      seen |= fresh;
      for (uint32_t bits = fresh; bits != 0; bits &= bits - 1) visit(e, depth_ + lowestBit(bits) - edits());
    }
  }

 private:
  unsigned edits() const { return K != 0 ? K : pattern_.maxEdits; }
  unsigned laneBits() const { return width() + 1; }
  uint32_t lane(const Word& word, unsigned e) const {
    return lowBits(word >> (e * laneBits())) & ((1U << width()) - 1);
  }

  Word inEveryLane(uint32_t bits) const {
    if constexpr (std::is_integral_v<Word>) return everyLane_ * bits;
    Word word{};
    for (unsigned e = 0; e <= edits(); e++) word |= Word{bits} << (e * laneBits());
    return word;
  }

  uint32_t inAnyLane(const Word& word) const {
    uint32_t bits = 0;
    for (unsigned e = 0; e <= edits(); e++) bits |= lane(word, e);
    return bits;
  }

  // Skipping a character of the pattern moves an alignment one bit and one lane up.
  Word withDeletions(Word live, const Word& allowed) const {
    for (unsigned e = 0; e < edits(); e++) live |= live << (laneBits() + 1) & allowed;
    return live;
  }

  // The alignments that may exist at `depth`: not past the pattern's end, nor with too many edits under the guard.
  Word allowedAt(size_t depth) const {
    const auto before = [&](size_t covered) {
      const size_t count = covered + edits() > depth ? covered + edits() - depth : 0;
      return (1U << std::min<size_t>(count, width())) - 1;
    };
    const Word inPattern = inEveryLane(before(pattern_.chars.size() + 1));
    const Word guarded = inEveryLane(before(pattern_.guarded));
    return inPattern & ~(guarded & ~underGuard());
  }

  Word underGuard() const {
    Word word{};
    for (unsigned b = 0; b < width(); b++) word |= guardedLanes_ << b;
    return word;
  }

  const Pattern& pattern_;
  Word everyLane_{};  // bit 0 of each
  Word guardedLanes_{};

  size_t depth_ = SIZE_MAX - 1;
  Word allowed_{};       // after one more character
  Word allowedAfter_{};  // after two
  Word swapsAllowed_{};
  Word complete_{};
  std::array<uint32_t, 2 * kMaxEdits + 1> firstOf_{};
  std::array<Char, 2 * kMaxEdits + 1> window_{};
  std::array<uint32_t, 128> asciiMatches_{};
};

}  // namespace lookaside
