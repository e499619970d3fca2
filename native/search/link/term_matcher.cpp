#include "search/link/term_matcher.h"

#include <algorithm>
#include <utility>

#include "io/stop_check.h"

namespace lookaside {
namespace {

constexpr double kRespaced = 0.95;     // `kx-tg67` and `kxtg67`
constexpr double kAffix = 0.7;         // `jsc` in `verdictjsc`
constexpr double kAbbreviation = 0.7;  // `co` and `company`, `blvd` and `boulevard`
constexpr double kInitials = 0.6;      // `uk` and `united kingdom`
constexpr double kFirstInitial = 0.4;  // `j. r.` and `john`
constexpr double kOtherDigits = 0.3;   // what is left of the likeness of `ml4820` and `ml4821`

constexpr uint8_t kFromAnyPart = 1, kFromSamePart = 2;

bool haveSameDigits(Chars a, Chars b) {
  for (auto i = a.begin(), j = b.begin();; ++i, ++j) {
    i = std::find_if(i, a.end(), isDigit);
    j = std::find_if(j, b.end(), isDigit);
    if (i == a.end() || j == b.end()) return i == a.end() && j == b.end();
    if (*i != *j) return false;
  }
}

// It is the word's start, or some of its letters from the first to the last.
bool abbreviates(Chars brief, Chars word) {
  constexpr size_t kLongestAbbreviation = 4;
  if (brief.size() < 2 || brief.size() > kLongestAbbreviation || brief[0] != word[0]) return false;
  size_t found = 0;
  for (const Char c : word) found += found < brief.size() && c == brief[found] ? 1 : 0;
  return found == brief.size() && (brief.back() == word.back() || word.substr(0, brief.size()) == brief);
}

// `longer` is `brief` with an `e` after some `a`, `o` or `u`, as `mueller` is where `müller` has lost its dots.
bool spellsOutUmlauts(Chars longer, Chars brief) {
  size_t found = 0;
  for (size_t i = 0; i < longer.size(); i++) {
    if (found < brief.size() && longer[i] == brief[found]) {
      found++;
    } else if (longer[i] != 'e' || i == 0 || i + 1 == longer.size() ||
               Chars(U"aou").find(longer[i - 1]) == Chars::npos) {
      return false;
    }
  }
  return found == brief.size();
}

// The one place where linking decides how alike two terms are. `pattern` is that of the first.
double likenessOf(const Term& a, Chars aChars, const WordPattern& pattern, const Term& b, Chars bChars) {
  if (aChars == bChars || (a.number >= 0 && a.number == b.number)) return 1;
  const auto either = [&](TermKind kind) { return a.kind == kind || b.kind == kind; };
  if (either(TermKind::kNumber)) return 0;
  if (either(TermKind::kLetters)) {
    if (!either(TermKind::kWord) || aChars[0] != bChars[0]) return 0;
    return std::min(aChars.size(), bChars.size()) == 1 ? pattern.likeness(bChars) : kFirstInitial;
  }
  const double likeness = pattern.likeness(bChars);
  if (a.kind == TermKind::kCode && b.kind == TermKind::kCode) {
    return likeness > 0 && haveSameDigits(aChars, bChars) ? likeness : kOtherDigits * likeness;
  }
  if (likeness >= 0.6 && (spellsOutUmlauts(aChars, bChars) || spellsOutUmlauts(bChars, aChars))) return kRespaced;
  // One edit in six letters is a typo, and two in five make another word.
  const double stretched = std::clamp(3.3 * (likeness - 0.5), 0.0, 0.3 + 0.7 * likeness);
  return abbreviates(aChars, bChars) || abbreviates(bChars, aChars) ? std::max(stretched, kAbbreviation) : stretched;
}

void raiseTo(Likeness& likeness, double value, bool inPart) {
  likeness.anywhere = std::max(likeness.anywhere, value);
  if (inPart) likeness.inPart = std::max(likeness.inPart, value);
}

// Credits the terms of one part that are the initials of neighbours in the other text's.
void findInitials(MatchedText& text, const TextPart& part, MatchedText& other, const TextPart& otherPart) {
  const auto charsOf = [&](const Term& term) { return other.charsOf(term); };
  const auto terms = other.terms.cbegin();
  for (uint32_t i = part.firstTerm; i < part.endTerm; i++) {
    if (text.likeness[i].inPart >= kInitials || text.terms[i].kind == TermKind::kNumber) continue;
    const Chars initials = text.charsOf(text.terms[i]);
    for (uint32_t first = otherPart.firstTerm; first + 1 < otherPart.endTerm; first++) {
      if (other.chars[terms[first].begin] != initials[0]) continue;
      const auto end = endOfAcronym(initials, terms + first, terms + otherPart.endTerm, charsOf) - terms;
      if (end - first < 2) continue;
      raiseTo(text.likeness[i], kInitials, true);
      for (uint32_t j = first; j < end; j++) raiseTo(other.likeness[j], kInitials, true);
    }
  }
}

// Two numbers that have changed places around the same words, as a house's and a flat's, are other numbers.
void dropSwappedNumbers(MatchedText& query, const TextPart& asked, MatchedText& key, const TextPart& stored) {
  const uint32_t count = asked.endTerm - asked.firstTerm;
  if (count < 4 || count != stored.endTerm - stored.firstTerm || !asked.hasWords) return;
  std::array<uint32_t, 2> moved{};
  size_t found = 0;
  for (uint32_t i = asked.firstTerm; i < asked.endTerm; i++) {
    const Likeness& likeness = query.likeness[i];
    if (likeness.inPart > 0 && likeness.partner - stored.firstTerm == i - asked.firstTerm) continue;
    if (found == 2 || likeness.inPart < 1 || query.terms[i].kind != TermKind::kNumber) return;
    moved[found++] = i;
  }
  if (found < 2 || moved[1] - moved[0] < 3) return;
  for (const uint32_t i : moved) key.likeness[std::exchange(query.likeness[i], {}).partner] = {};
}

// How much it says that `length` characters of `host` from `at` on spell a term.
double likenessInside(const RecordText& host, size_t at, size_t length) {
  constexpr size_t kShortestAffix = 3;
  const bool starts = host.edges[at] != 0;
  const bool ends = host.edges[at + length] != 0;
  if (starts && ends) return kRespaced;
  const bool cutsNumber = isDigit(host.chars[starts ? at + length : at]);
  return (starts || ends) && length >= kShortestAffix && !cutsNumber ? kAffix : 0;
}

}  // namespace

void TermMatcher::setQuery(MatchedText& query) {
  query_ = &query;
  patterns_.clear();
  for (const Term& term : query.terms) patterns_.emplace_back(query.charsOf(term));
}

void TermMatcher::match(MatchedText& key) {
  MatchedText& query = *query_;
  query.likeness.assign(query.terms.size(), {});
  key.likeness.assign(key.terms.size(), {});
  for (size_t part = 0; part < key.parts.size(); part++) {
    matchPairs(query.parts[part], key, key.parts[part]);
    findInitials(query, query.parts[part], key, key.parts[part]);
    findInitials(key, key.parts[part], query, query.parts[part]);
  }
  findInside(query, key);
  findInside(key, query);
  for (size_t part = 0; part < key.parts.size(); part++)
    dropSwappedNumbers(query, query.parts[part], key, key.parts[part]);
}

void TermMatcher::matchPairs(const TextPart& asked, MatchedText& key, const TextPart& stored) {
  MatchedText& query = *query_;
  const auto offer = [](Likeness& best, double likeness, uint32_t partner) {
    if (likeness > best.inPart) best = {likeness, likeness, partner};
  };
  for (uint32_t i = asked.firstTerm; i < asked.endTerm; i++) {
    countSteps(stored.endTerm - stored.firstTerm);
    const Term& term = query.terms[i];
    for (uint32_t j = stored.firstTerm; j < stored.endTerm; j++) {
      const double likeness =
          likenessOf(term, query.charsOf(term), patterns_[i], key.terms[j], key.charsOf(key.terms[j]));
      offer(query.likeness[i], likeness, j);
      offer(key.likeness[j], likeness, i);
    }
  }
}

// Looks for the terms of `text` that lack an equal in all of the other text, with no regard to its spaces. The terms
// there are credited with the share of their characters that is found so.
void TermMatcher::findInside(MatchedText& text, MatchedText& host) {
  const Chars whole = host.chars;
  found_.clear();
  for (size_t part = 0; part < text.parts.size(); part++) {
    for (uint32_t i = text.parts[part].firstTerm; i < text.parts[part].endTerm; i++) {
      const Chars term = text.charsOf(text.terms[i]);
      if (text.likeness[i].inPart == 1 || term.size() < 2 || term.size() > WordPattern::kMaxChars) continue;
      countSteps(static_cast<int64_t>(whole.size() / 64));
      for (size_t at = whole.find(term); at != Chars::npos; at = whole.find(term, at + 1)) {
        const double likeness = likenessInside(host, at, term.size());
        if (likeness == 0 || (likeness == kAffix && text.terms[i].kind == TermKind::kNumber)) continue;
        const bool inPart = at >= host.parts[part].begin && at < host.parts[part].end;
        raiseTo(text.likeness[i], likeness, inPart);
        found_.resize(whole.size());
        for (size_t k = at; k < at + term.size(); k++) found_[k] |= kFromAnyPart | (inPart ? kFromSamePart : 0);
      }
    }
  }
  for (size_t j = 0; j < host.terms.size() && !found_.empty(); j++) {
    const Term& term = host.terms[j];
    for (const uint8_t source : {kFromAnyPart, kFromSamePart}) {
      const auto covered = std::count_if(found_.begin() + term.begin, found_.begin() + term.end,
                                         [source](uint8_t sources) { return (sources & source) != 0; });
      raiseTo(host.likeness[j], kRespaced * static_cast<double>(covered) / (term.end - term.begin),
              source == kFromSamePart);
    }
  }
}

}  // namespace lookaside
