#include "search/abjads.h"

#include <algorithm>

#include "io/stop_check.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

constexpr unsigned kEdit = Vocaliser::kEdit;

// A bare letter, then the full ones for which it also stands, the likeliest first.
constexpr Bytes kStandsFor[] = {"aeoiu", "bpv",  "dz",  "fvp",  "gjk",    "hae",  "iey", "jgy", "kcqg",
                                "pf",    "qkcg", "scz", "wuov", "vuowbf", "yiej", "zsj", "ouw", "eia"};

// By the low five bits of each letter, which tell the space from them too.
constexpr auto kSwapCosts = [] {
  std::array<std::array<uint8_t, 32>, 32> costs{};
  for (size_t bare = 0; bare < 32; bare++) {
    for (size_t full = 0; full < 32; full++) costs[bare][full] = bare == full ? 0 : kEdit;
  }
  for (const Bytes row : kStandsFor) {
    for (size_t i = 1; i < row.size(); i++) costs[row[0] & 31][row[i] & 31] = static_cast<uint8_t>(i);
  }
  return costs;
}();

unsigned swapCost(char bare, char full) { return kSwapCosts[bare & 31][full & 31]; }

// Of a full word's letter that the bare word lacks.
unsigned addCost(Bytes full, size_t at) {
  const char letter = full[at];
  if (letter == 'a' || letter == 'e' || (at > 0 && letter == full[at - 1])) return 1;
  if (letter == 'i' || letter == 'o' || letter == 'u' || letter == ' ') return 3;
  return letter == 'y' || letter == 'h' ? 4 : kEdit;
}

// Of a bare word's letter that the full word lacks: an ayin, the `h` of `kh`, the article, or the `t` of `tsh` for
// `ch`.
unsigned dropCost(Bytes bare, size_t at) {
  const char letter = bare[at];
  if (letter == ' ' || (at > 0 && letter == bare[at - 1])) return 2;
  const bool isArticle = at == 1 && startsWith(bare, "al");
  return letter == 'a' || letter == 'h' || isArticle || bare.substr(at, 2) == "ts" ? 4 : kEdit;
}

}  // namespace

bool hasAbjad(Bytes text) {
  if (isAscii(text)) return false;
  for (size_t at = 0; at < text.size();) {
    const Char c = nextChar(text, at);
    if ((c >= 0x5D0 && c <= 0x5F2) || (c >= 0x620 && c <= 0x64A) || (c >= 0x671 && c <= 0x6D3)) return true;
    if ((c >= 0xFB1D && c <= 0xFDFB) || (c >= 0xFE80 && c <= 0xFEFC)) return true;
  }
  return false;
}

bool Vocaliser::takes(Bytes word) {
  const auto isLetter = [](char c) { return (c >= 'a' && c <= 'z') || c == ' '; };
  return word.size() <= kMaxLetters && std::all_of(word.begin(), word.end(), isLetter);
}

unsigned Vocaliser::cost(Bytes bare, Bytes full) {
  countSteps(static_cast<int64_t>(bare.size()));
  std::array<unsigned, kMaxLetters> added{};
  for (size_t j = 0; j < full.size(); j++) {
    added[j] = addCost(full, j);
    costs_[0][j + 1] = static_cast<uint16_t>(costs_[0][j] + added[j]);
  }
  for (size_t i = 0; i < bare.size(); i++) {
    const unsigned dropped = dropCost(bare, i);
    costs_[i + 1][0] = static_cast<uint16_t>(costs_[i][0] + dropped);
    for (size_t j = 0; j < full.size(); j++) {
      const unsigned swapped = costs_[i][j] + swapCost(bare[i], full[j]);
      costs_[i + 1][j + 1] =
          static_cast<uint16_t>(std::min({swapped, costs_[i][j + 1] + dropped, costs_[i + 1][j] + added[j]}));
    }
  }
  return costs_[bare.size()][full.size()];
}

std::string Vocaliser::respell(Bytes bare, Bytes full) {
  cost(bare, full);
  std::string backwards;
  for (size_t i = bare.size(), j = full.size(); i + j > 0;) {
    const unsigned total = costs_[i][j];
    if (i > 0 && j > 0 && total == costs_[i - 1][j - 1] + swapCost(bare[i - 1], full[j - 1])) {
      i--, j--;
      backwards += swapCost(bare[i], full[j]) < kEdit ? full[j] : bare[i];
    } else if (i > 0 && (j == 0 || total == costs_[i - 1][j] + dropCost(bare, i - 1))) {
      if (dropCost(bare, --i) == kEdit) backwards += bare[i];
    } else if (addCost(full, --j) < kEdit) {
      backwards += full[j];
    }
  }
  return {backwards.rbegin(), backwards.rend()};
}

VowelPattern::VowelPattern(Bytes word, bool isBare) : length_(word.size()), isBare_(isBare) {
  for (size_t i = 0; i < word.size(); i++) {
    if ((isBare ? dropCost(word, i) : addCost(word, i)) < kEdit) optional_ |= State{1} << i;
    for (char other = 'a'; other <= 'z'; other++) {
      if ((isBare ? swapCost(word[i], other) : swapCost(other, word[i])) < kEdit) alike_[other - 'a'] |= State{1} << i;
    }
  }
}

VowelPattern::State VowelPattern::skipping(State state) const {
  for (State before = 0; before != state;) {
    before = state;
    state |= (state & optional_) << 1;
  }
  return state;
}

VowelPattern::State VowelPattern::step(State state, Bytes read) const {
  const size_t at = read.size() - 1;
  if (read[at] < 'a' || read[at] > 'z' || at == Vocaliser::kMaxLetters) return 0;
  const bool isOptional = (isBare_ ? addCost(read, at) : dropCost(read, at)) < kEdit;
  return skipping((state & alike_[read[at] - 'a']) << 1) | (isOptional ? state : 0);
}

}  // namespace lookaside
