#include "search/link/record_comparer.h"

#include <algorithm>
#include <cmath>

#include "search/name_scorer.h"

namespace lookaside {
namespace {

// A small table says little about what is rare. So it counts as if it had this many more keys, of which some have any
// given short word, such as `ltd`.
constexpr double kUnseenKeys = 100, kUnseenWithShortWord = 7.5;
constexpr size_t kShortWordChars = 3;
// A word that no key has is mostly a typo or another wording of a commoner one.
constexpr double kKeysWithUnknownWord = 2;

// A term with less likeness counts as missed, and one with more as found.
constexpr double kMissedBelow = 0.4, kFoundFrom = 0.9;
// How much a term that stands opposite an empty part weighs against its text. At 0, a key of one word fits too well.
constexpr double kUnopposedShare = 0.5;
constexpr double kQueryShareOfResemblance = 0.6;

// From 0 to 1: how much a term looks like the number of a model or an account.
double codeShareOf(const Term& term) {
  if (term.kind != TermKind::kCode && term.kind != TermKind::kNumber) return 0;
  const double length = term.end - term.begin;
  return std::clamp((length - (term.kind == TermKind::kCode ? 2 : 3)) / 4, 0.0, 1.0);
}

double ratioOr0(double part, double whole) { return whole > 0 ? part / whole : 0; }
double cubed(double x) { return x * x * x; }

}  // namespace

// Sums over the terms of one text. IDF is a share of the greatest.
struct RecordComparer::Tally {
  double weight = 0;
  double covered = 0;
  double markWeight = 0;  // of the missed terms that are no words
  double sharedIdf = 0;
  double missedIdf = 0;
  double rarestMissed = 0;
  double sharedCode = 0;
  double missedCode = 0;
  bool missesNumber = false;  // or lone letters
  bool missesCode = false;
  bool variesCode = false;

  void add(const Term& term, double likeness) {
    const double code = codeShareOf(term);
    const double own = term.idf * term.emphasis * (term.kind == TermKind::kCode ? 1 + code / 2 : 1);
    const double plainIdf = term.aside ? term.idf / 4 : term.idf;
    weight += own;
    covered += own * likeness;
    sharedIdf += term.idf * likeness * likeness;
    missedIdf += plainIdf * (1 - likeness);
    if (likeness >= kFoundFrom) {
      sharedCode = std::max(sharedCode, code * term.idf);
    } else if (likeness >= kMissedBelow) {
      variesCode |= term.kind == TermKind::kCode;
    } else {
      rarestMissed = std::max(rarestMissed, plainIdf);
      if (term.kind == TermKind::kWord) return;
      markWeight += own * (1 - likeness);
      missedCode = std::max(missedCode, code * term.idf);
      (term.kind == TermKind::kCode ? missesCode : missesNumber) = true;
    }
  }
  double cover() const { return ratioOr0(covered, weight); }
};

struct RecordComparer::Tallies {
  Tally query;
  Tally key;
  double siblings = 0;  // summed over the parts

  double sharedIdf() const { return std::min(query.sharedIdf, key.sharedIdf); }
  double missedIdf() const { return std::min(query.missedIdf, key.missedIdf); }
  bool haveOtherNumbers() const {
    return (query.missesNumber && key.missesNumber) || (query.missesCode && key.missesCode);
  }
};

RecordComparer::RecordComparer(uint64_t keys, unsigned parts, FrequencyOf frequencyOf)
    : keys_(static_cast<double>(keys)),
      greatestIdf_(std::log(keys_ + kUnseenKeys)),
      parts_(parts),
      frequencyOf_(std::move(frequencyOf)) {}

double RecordComparer::idfOf(const Term& term) const {
  const bool isWord = term.kind == TermKind::kWord;
  double keys = term.word.empty() ? 0 : std::min(static_cast<double>(frequencyOf_(term.word)), keys_);
  if (keys == 0) keys = isWord ? kKeysWithUnknownWord : 1;
  if (isWord && term.end - term.begin <= kShortWordChars) keys += kUnseenWithShortWord;
  return 1 - std::log(keys) / greatestIdf_;
}

const RecordText& RecordComparer::setQuery(Bytes query) {
  query_.read(query, parts_);
  for (Term& term : query_.terms) term.idf = idfOf(term);
  matcher_.setQuery(query_);
  partPatterns_.clear();
  for (const TextPart& part : query_.parts) partPatterns_.emplace_back(query_.charsOf(part));
  return query_;
}

double RecordComparer::compare(Bytes key, double* features, uint16_t* scores) {
  key_.read(key, parts_);
  matcher_.match(key_);
  for (size_t i = 0; i < key_.terms.size(); i++) {
    const Likeness& likeness = key_.likeness[i];
    key_.terms[i].idf = likeness.inPart == 1 ? query_.terms[likeness.partner].idf : idfOf(key_.terms[i]);
  }
  std::fill_n(features, featureCountFor(parts_), 0);
  std::fill_n(scores, parts_, kNoScore);
  compared_.clear();
  Tallies record;
  // What stands opposite an empty part is not missed, and may be found in another.
  const auto addStrays = [](const MatchedText& text, const TextPart& part, Tally& tally) {
    for (uint32_t i = part.firstTerm; i < part.endTerm; i++) {
      if (text.likeness[i].anywhere >= kFoundFrom) {
        tally.add(text.terms[i], text.likeness[i].anywhere);
      } else {
        tally.weight += kUnopposedShare * text.terms[i].idf * text.terms[i].emphasis;
      }
    }
  };
  for (size_t part = 0; part < parts_; part++) {
    if (query_.parts[part].empty() || key_.parts[part].empty()) {
      addStrays(query_, query_.parts[part], record.query);
      addStrays(key_, key_.parts[part], record.key);
    } else {
      compared_.push_back(part);
    }
  }
  for (const size_t part : compared_) {
    const double likeness = comparePart(part, compared_.size() > 1, record, features + featureCountFor(part));
    scores[part] = static_cast<uint16_t>(std::lround(likeness * kFullScore));
  }
  describeRecord(record, features);
  return kQueryShareOfResemblance * record.query.cover() + (1 - kQueryShareOfResemblance) * record.key.cover();
}

double RecordComparer::comparePart(size_t part, bool forgivesTypos, Tallies& record, double* features) const {
  const TextPart& asked = query_.parts[part];
  const TextPart& stored = key_.parts[part];
  const Chars askedChars = query_.charsOf(asked);
  const Chars storedChars = key_.charsOf(stored);
  const size_t longer = std::max(askedChars.size(), storedChars.size());
  const bool isFigure = !asked.hasWords && !stored.hasWords;
  const double askedAmount = isFigure ? amountIn(asked.written) : 0;
  const double storedAmount = askedAmount > 0 ? amountIn(stored.written) : 0;
  // A spreadsheet turns `060638` into `60638.0`.
  size_t edits = askedChars == storedChars || (storedAmount > 0 && askedAmount == storedAmount) ? 0 : longer;
  if (edits > 0 && longer <= WordPattern::kMaxChars) edits = partPatterns_[part].editsTo(storedChars);
  const double spelling = 1 - static_cast<double>(edits) / static_cast<double>(longer);

  // A date or a postcode that is a digit off is mistyped more often than not, if there are other parts to go by.
  const bool isMistyped = forgivesTypos && isFigure && edits <= 2 && spelling >= 0.7;
  const double least = edits == 0 || isMistyped ? spelling * spelling : 0;
  const auto add = [least](const MatchedText& text, const TextPart& span, Tally& own, Tally& whole) {
    for (uint32_t i = span.firstTerm; i < span.endTerm; i++) {
      own.add(text.terms[i], std::max(text.likeness[i].inPart, least));
      whole.add(text.terms[i], std::max(text.likeness[i].anywhere, least));
    }
  };
  Tallies own;
  add(query_, asked, own.query, record.query);
  add(key_, stored, own.key, record.key);
  if (own.haveOtherNumbers()) {
    const double restWeight = own.query.weight - own.query.markWeight + own.key.weight - own.key.markWeight;
    record.siblings += cubed(ratioOr0(own.query.covered + own.key.covered, restWeight));
  }

  const double likeness = std::max((own.query.cover() + own.key.cover()) / 2, spelling > 0.5 ? spelling : 0);
  features[kPresent] = 1;
  features[kLikeness] = cubed(likeness);
  features[kPartShared] = std::min(own.sharedIdf(), 1.0);
  features[kPartMissed] = std::log(1 + own.missedIdf());
  features[kEqual] = edits == 0 ? features[kPartShared] : 0;
  features[kOneEdit] = edits == 1 && longer > kShortWordChars ? 1 : 0;
  features[kOtherNumber] = own.haveOtherNumbers() ? 1 : 0;
  if (storedAmount > 0) {
    const double ratio = std::min(askedAmount, storedAmount) / std::max(askedAmount, storedAmount);
    features[kNearness] = std::max(2 * ratio - 2, -1.0);
  }
  return likeness;
}

void RecordComparer::describeRecord(const Tallies& record, double* features) const {
  const Tally& query = record.query;
  const Tally& key = record.key;
  const auto sameAsWritten = [](const TextPart& a, const TextPart& b) { return a.written == b.written; };
  features[kQueryCover] = query.cover() - 1;
  features[kKeyCover] = key.cover() - 1;
  features[kGramCover] = gramCover() - 1;
  features[kSingledOut] = std::min(record.sharedIdf(), 1.0) - 1;
  features[kSharedIdf] = std::log(1 + record.sharedIdf());
  features[kMissedIdf] = std::log(1 + record.missedIdf());
  features[kRarestMissed] = std::max(query.rarestMissed, key.rarestMissed);
  features[kSameCode] = std::max(query.sharedCode, key.sharedCode);
  features[kVariantCode] = query.variesCode && key.variesCode ? 1 : 0;
  features[kOtherCode] = std::min(query.missedCode, key.missedCode);
  features[kSibling] = ratioOr0(record.siblings, static_cast<double>(compared_.size()));
  features[kReordered] = shareReordered();
  features[kIdentical] = std::equal(query_.parts.begin(), query_.parts.end(), key_.parts.begin(), sameAsWritten);
}

// The share of the shorter text's grams that the other has.
double RecordComparer::gramCover() const {
  const auto gramsOf = [&](const RecordText& text) {
    GramSet grams;
    for (const size_t part : compared_) {
      uint64_t recent = 0;
      for (const Char c : text.charsOf(text.parts[part])) {
        recent = recent << 21 | c;
        grams[(recent << 1) * 0x9E3779B97F4A7C15 >> 53] = true;
      }
    }
    return grams;
  };
  const GramSet asked = gramsOf(query_);
  const GramSet stored = gramsOf(key_);
  return ratioOr0(static_cast<double>((asked & stored).count()),
                  static_cast<double>(std::min(asked.count(), stored.count())));
}

// Of the steps from one of the query's terms to the next that the key has too, the share that go backwards there.
double RecordComparer::shareReordered() const {
  double steps = 0;
  double backwards = 0;
  for (const size_t part : compared_) {
    const Likeness* previous = nullptr;
    for (uint32_t i = query_.parts[part].firstTerm; i < query_.parts[part].endTerm; i++) {
      const Likeness& likeness = query_.likeness[i];
      if (likeness.inPart < 1) continue;
      steps += previous != nullptr ? 1 : 0;
      backwards += previous != nullptr && likeness.partner < previous->partner ? 1 : 0;
      previous = &likeness;
    }
  }
  return ratioOr0(backwards, steps);
}

}  // namespace lookaside
