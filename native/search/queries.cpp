#include "search/queries.h"

#include <algorithm>

#include "io/pager.h"

namespace lookaside {
namespace {

// An escape that stands for nothing, so that no key of several parts starts with it.
constexpr Bytes kNoLeadingParts = "\1\3";

size_t bytesIn(Chars chars) {
  size_t length = 0;
  for (const Char c : chars) length += byteLength(c);
  return length;
}

}  // namespace

Bytes Queries::begin(const Query& query) {
  ranking_.start(query.ranked());
  Bytes folded = folder_.fold(query.text, arena_);
  leading_ = splitKey(folded, keyParts_).leading;
  if (matchable(query, leading_).size() < leading_.size()) folded = leading_ = kNoLeadingParts;
  chars_.resize(folded.size());
  size_t count = 0;
  for (size_t at = leading_.size(); at < folded.size(); count++) {
    const Char c = nextChar(folded, at);
    chars_[count] = query.fromString && c >= kStray ? kNoChar : c;
  }
  chars_.resize(count);
  return folded;
}

Bytes Queries::matchable(const Query& query, Bytes folded) {
  return query.fromString ? folded.substr(0, folded.find(kNoCharByte)) : folded;
}

// A postponed attempt may have missed the matches that fill the list, and must not read on in vain.
bool Queries::wantsMore(const Query& query) { return ranking_.best().size() < query.limit && !isPostponed(); }

// Nearly all of a walk is spent near the root, where every edge survives while an edit is left to spend. So cut the
// pattern in two. If the first part holds at most `a` of the k edits, a forward walk that allows only `a` there finds
// the key. If not, the second part holds at most k - a - 1, and a backward walk that allows only those finds it.
void Queries::searchBothWays(Index& index, Pattern pattern, const HitSink& sink) {
  const size_t length = pattern.chars.size();
  const unsigned edits = pattern.maxEdits;
  Walker* backward = index.backward();
  if (backward == nullptr || pattern.exactStart.size() > leading_.size() || edits == 0 || length <= edits) {
    return index.forward().walk(pattern, sink);
  }
  // An even number of edits gives the forward walk one more, and so the longer part to spend them in.
  const size_t cut = edits % 2 == 0 ? (length + 1) * (edits + 1) / (2 * edits + 1) : (length + 1) / 2;
  pattern.guarded = cut;
  pattern.guardedEdits = edits / 2;
  index.forward().walk(pattern, sink);

  reversed_.assign(pattern.chars.rbegin(), pattern.chars.rend());
  pattern.chars = reversed_;
  pattern.guarded = length + 1 - cut;
  pattern.guardedEdits = edits - edits / 2 - 1;
  backward->walk(pattern, [this, &sink](Bytes reversed, unsigned distance, size_t covered) {
    reverseLastPart({leading_, reversed.substr(leading_.size())}, key_);
    sink(key_, distance, covered);
  });
}

const Queries::Matches& Queries::fuzzy(const Query& query) {
  const Bytes folded = begin(query);
  const Chars exact = Chars(chars_).substr(0, query.prefixChars);
  if (exact.find(kNoChar) != Chars::npos) return ranking_.best();
  Pattern pattern;
  pattern.exactStart = folded.substr(0, leading_.size() + bytesIn(exact));
  pattern.chars = Chars(chars_).substr(exact.size());
  pattern.transpositions = query.transpositions;

  // Each further edit costs ten times as much, so a short list is first tried with fewer.
  const unsigned most = editsFor(query.maxEdits, chars_.size());
  const unsigned fewest = query.limit == SIZE_MAX ? most : query.limit == 1 ? 0 : std::min(most, 1U);
  for (unsigned edits = fewest; edits <= most && wantsMore(query); edits++) {
    pattern.maxEdits = edits;
    const unsigned known = edits == fewest ? 0 : edits;  // all closer keys are in the ranking already
    forEachShard([&](Index& index) {
      const auto offer = [&](Bytes key, unsigned distance, size_t /*covered*/) {
        if (distance >= known) index.offer(key, distance, ranking_);
      };
      searchBothWays(index, pattern, std::cref(offer));
    });
  }
  return ranking_.best();
}

const Queries::Matches& Queries::complete(const Query& query) {
  begin(query);
  Pattern pattern;
  pattern.goal = Pattern::Goal::kStartOfKey;
  pattern.exactStart = leading_;
  pattern.chars = chars_;
  // A round that leaves the list short has offered every key within its distance. So whatever is new in the next
  // round lies at exactly that round's distance.
  const size_t most = std::min<size_t>(editsFor(query.maxEdits, chars_.size()), chars_.size());
  for (unsigned edits = 0; edits <= most && wantsMore(query); edits++) {
    pattern.maxEdits = edits;
    forEachShard([&](Index& index) {
      const auto offer = [&](Bytes prefix, unsigned /*distance*/, size_t /*covered*/) {
        index.offerHeaviest(prefix, edits, ranking_);
      };
      index.forward().walk(pattern, std::cref(offer));
    });
  }
  return ranking_.best();
}

bool Queries::keysPartWithin(Bytes start) {
  const Bytes folded = folder_.foldStart(start, arena_);
  return std::all_of(shards_.begin(), shards_.end(), [&](Index* index) {
    keyLengths_.clear();
    return index->forward().follow(folded, keyLengths_) < folded.size();
  });
}

const Queries::Matches& Queries::longestPrefix(const Query& query) {
  const Bytes text = matchable(query, folder_.fold(query.text, arena_));
  prefixPlaces_.clear();
  for (size_t part = 0; part < shards_.size(); part++) {
    keyLengths_.clear();
    shards_[part]->forward().follow(text, keyLengths_);
    for (const size_t length : keyLengths_) prefixPlaces_.emplace_back(length, static_cast<uint16_t>(part));
  }
  std::sort(prefixPlaces_.rbegin(), prefixPlaces_.rend());
  prefixes_.clear();
  for (const auto& [length, part] : prefixPlaces_) {
    if (prefixes_.size() >= query.limit) break;
    ranking_.start(query.ranked() - prefixes_.size());
    ranking_.setPart(part);
    shards_[part]->offer(text.substr(0, length), 0, ranking_);
    const Matches& spellings = ranking_.best();
    prefixes_.insert(prefixes_.end(), spellings.begin(), spellings.end());
  }
  return prefixes_;
}

const Queries::Matches& Queries::near(const Query& query) {
  const Bytes text = matchable(query, begin(query));
  const auto reachOf = [&](Index& index) {
    keyLengths_.clear();
    return index.forward().follow(text, keyLengths_);
  };
  size_t reach = 0;
  forEachShard([&](Index& index) { reach = std::max(reach, reachOf(index)); });

  // Sharing part of a character counts for nothing.
  size_t shared = 0;
  size_t bytes = leading_.size();
  while (shared < chars_.size() && bytes + byteLength(chars_[shared]) <= reach) bytes += byteLength(chars_[shared++]);
  if (shared < query.prefixChars || query.limit == 0) return ranking_.best();
  forEachShard([&](Index& index) {
    if (reachOf(index) >= bytes) index.offerHeaviest(text.substr(0, bytes), 0, ranking_);
  });
  return ranking_.best();
}

}  // namespace lookaside
