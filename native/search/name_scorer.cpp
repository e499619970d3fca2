#include "search/name_scorer.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// The shares of the score.
constexpr double kOverlap = 0.3, kQueryCover = 0.42, kKeyCover = 0.28;
// What is left of it when each text has a number that the other lacks: another year, or another house.
constexpr double kOtherNumber = 0.85;

// What is left of a word's weight in brackets, and the place at which half of it is left.
constexpr double kAside = 0.25, kHalvingPlace = 10;

// The likeness of `lookaside` to `look aside`, and of `uk` to `united kingdom`.
constexpr double kJoined = 0.9, kAcronym = 0.6;
// That of the second `baden` in `baden baden` to a text that has only one.
constexpr double kRepeat = 0.5;

// Beyond this, comparing each word with each would cost too much, and only equal words count.
constexpr size_t kMaxComparedWords = 64;

// The end of the run of terms from `first` on that makes `word`, or else `first`.
template <class Terms>
Terms endOfJoined(Chars word, Terms first, Terms last) {
  Terms next = first;
  for (; next != last && word.substr(0, next->chars.size()) == next->chars; ++next) {
    word.remove_prefix(next->chars.size());
  }
  return word.empty() ? next : first;
}

}  // namespace

double NameScorer::Text::cover() const {
  double covered = 0;
  double total = 0;
  for (const Term& term : terms) {
    covered += term.weight * term.likeness;
    total += term.weight;
  }
  return total > 0 ? covered / total : 0;
}

bool NameScorer::Text::hasUnmatchedNumber() const {
  return std::any_of(terms.begin(), terms.end(), [](const Term& t) { return t.likeness == 0 && isNumber(t.chars); });
}

void NameScorer::read(const std::vector<Word>& words, Text& text) const {
  size_t bytes = 0;
  for (const Word& word : words) bytes += word.text.size();
  text.chars.resize(bytes);
  text.terms.clear();
  Char* next = text.chars.data();
  for (const Word& word : words) {
    countSteps(8);
    const Char* first = next;
    for (size_t at = 0; at < word.text.size();) *next++ = nextChar(word.text, at);
    const auto place = static_cast<double>(text.terms.size());
    const double weight = rarityOf_(word.text) * (word.aside ? kAside : 1) / (1 + place / kHalvingPlace);
    text.terms.push_back({{first, static_cast<size_t>(next - first)}, weight, 0});
  }
}

void NameScorer::setQuery(const std::vector<Word>& words) {
  read(words, query_);
  patterns_.clear();
  if (words.size() > kMaxComparedWords) return;
  for (const Term& term : query_.terms) patterns_.emplace_back(term.chars);
}

void NameScorer::compareEach() {
  countSteps(static_cast<int64_t>(patterns_.size() * key_.terms.size()));
  for (size_t i = 0; i < patterns_.size(); i++) {
    Term& asked = query_.terms[i];
    for (Term& term : key_.terms) {
      const double likeness = patterns_[i].likeness(term.chars);
      asked.likeness = std::max(asked.likeness, likeness);
      term.likeness = std::max(term.likeness, likeness);
    }
  }
  findRuns(query_, key_);
  findRuns(key_, query_);
  discountRepeats(query_, key_);
  discountRepeats(key_, query_);
}

void NameScorer::discountRepeats(Text& text, const Text& other) {
  for (auto term = text.terms.begin(); term != text.terms.end(); ++term) {
    if (term->likeness < 1) continue;
    const auto same = [&](const Term& each) { return each.chars == term->chars; };
    const auto earlier = std::count_if(text.terms.begin(), term, same);
    if (earlier > 0 && earlier >= std::count_if(other.terms.begin(), other.terms.end(), same)) term->likeness = kRepeat;
  }
}

// Finds the words of one text that stand for several neighbours in the other.
void NameScorer::findRuns(Text& wholes, Text& pieces) {
  const auto last = pieces.terms.end();
  const auto charsOf = [](const Term& term) { return term.chars; };
  for (Term& whole : wholes.terms) {
    if (whole.likeness == 1) continue;
    for (auto first = pieces.terms.begin(); first != last; ++first) {
      if (first->chars[0] != whole.chars[0]) continue;
      const auto credit = [&](auto end, double likeness) {
        if (end - first < 2) return;
        whole.likeness = std::max(whole.likeness, likeness);
        for (auto piece = first; piece != end; ++piece) piece->likeness = std::max(piece->likeness, likeness);
      };
      credit(endOfJoined(whole.chars, first, last), kJoined);
      if (!isNumber(whole.chars)) credit(endOfAcronym(whole.chars, first, last, charsOf), kAcronym);
    }
  }
}

void NameScorer::compareLongTexts() {
  const auto markEqual = [](Text& text, const Text& other) {
    std::unordered_set<Chars> words;
    for (const Term& term : other.terms) words.insert(term.chars);
    for (Term& term : text.terms) term.likeness = words.count(term.chars) != 0 ? 1 : 0;
    countSteps(static_cast<int64_t>(text.terms.size()));
  };
  markEqual(query_, key_);
  markEqual(key_, query_);
}

uint32_t NameScorer::score(const std::vector<Word>& key, double overlap) {
  read(key, key_);
  for (Term& term : query_.terms) term.likeness = 0;
  if (std::max(query_.terms.size(), key_.terms.size()) > kMaxComparedWords) {
    compareLongTexts();
  } else {
    compareEach();
  }
  double score = kOverlap * overlap + kQueryCover * query_.cover() + kKeyCover * key_.cover();
  if (query_.hasUnmatchedNumber() && key_.hasUnmatchedNumber()) score *= kOtherNumber;
  return static_cast<uint32_t>(std::lround(std::min(score, 1.0) * kFullScore));
}

double NameScorer::leastOverlapFor(double score) {
  return std::max(score - 1 / kFullScore - kQueryCover - kKeyCover, 0.0) / kOverlap;
}

}  // namespace lookaside
