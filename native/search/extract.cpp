#include <algorithm>

#include "search/limits.h"
#include "search/queries.h"
#include "text/unicode.h"

namespace lookaside {

// Finds every key that is close to some stretch of a text, then keeps the best that do not overlap.
class Queries::Extraction {
 public:
  Extraction(Queries& queries, const Query& query)
      : queries_(queries), query_(query), text_(queries.folder_.trace(query.text)), taken_(text_.chars.size()) {
    if (query.fromString) std::replace_if(text_.chars.begin(), text_.chars.end(), isStray, kNoChar);
  }

  void run(Matches& mentions) {
    for (size_t start = 0; start < text_.chars.size(); start++) {
      countSteps();
      // No later candidate can overlap those that end by here, so a long text never has all of its own in memory.
      if (start == reach_) settle(mentions);
      if (!isEdge(start, start)) continue;
      collectFrom(start);
      if (queries_.folder_.folds(kFoldZeros)) collectNumbersFrom(start);
    }
    settle(mentions);
    std::sort(mentions.begin(), mentions.end(),
              countingSteps([](const Match& a, const Match& b) { return a.start < b.start; }));
    if (query_.fromString) countInUtf16(mentions);
  }

 private:
  struct Candidate {
    Bytes key;
    uint32_t start;  // in folded characters
    uint32_t length;
    uint16_t distance;
    uint16_t part;

    uint32_t score() const { return length - 2 * distance; }
  };
  using Position = std::vector<Candidate>::const_iterator;

  static bool isStray(Char c) { return c >= kStray; }
  static bool comesFirst(const Candidate& a, const Candidate& b) {
    return a.score() != b.score() ? a.score() > b.score() : a.start < b.start;
  }

  // Whether a mention may start or end before the character `at`, with the character `inner` as its own edge.
  bool isEdge(size_t at, size_t inner) const {
    if (text_.origins[at] == TracedText::kInside) return false;
    return query_.boundaries == Boundaries::kNone || (!splitsWord(at) && !unicode::isSpace(text_.chars[inner]));
  }

  bool splitsWord(size_t at) const {
    const Chars chars = text_.chars;
    if (at == 0 || at == chars.size() || !unicode::isWordChar(chars[at - 1]) || !unicode::isWordChar(chars[at])) {
      return false;
    }
    if (text_.hasGapBefore(at)) return false;
    if (query_.boundaries == Boundaries::kWord || unicode::isMark(chars[at])) return true;
    // Marks go with the character that they stand on.
    size_t base = at - 1;
    for (; unicode::isMark(chars[base]); base--) {
      if (text_.hasGapBefore(base)) return !isSpaceless(at);
      if (base == 0) break;
    }
    return !isSpaceless(base) && !isSpaceless(at);
  }

  // Kana are written without spaces, even where they are folded to Latin.
  bool isSpaceless(size_t at) const {
    if (unicode::isSpaceless(text_.chars[at])) return true;
    if (!queries_.folder_.folds(kFoldScript)) return false;
    for (;; at--) {
      countSteps();
      size_t source = text_.origins[at];
      const Char c = source < query_.text.size() ? nextChar(query_.text, source) : kNoChar;
      if (c != kNoChar && !unicode::isMark(c)) return unicode::isWordChar(c) && unicode::isSpaceless(c);
      if (at == 0) return false;
    }
  }

  void collectFrom(size_t start) {
    Pattern pattern;
    pattern.goal = Pattern::Goal::kStartOfText;
    pattern.exactStart = queries_.leading_;
    pattern.chars = Chars(text_.chars).substr(start);
    pattern.maxEdits = editsFor(query_.maxEdits, pattern.chars.size());
    for (size_t part = 0; part < queries_.shards_.size(); part++) {
      const auto collect = [&](Bytes key, unsigned distance, size_t length) {
        if (key.size() == pattern.exactStart.size()) return;
        if (length <= size_t{2} * distance || distance > editsFor(query_.maxEdits, length)) return;
        if (!isEdge(start + length, start + length - 1)) return;
        addCandidate(key, start, length, distance, part);
      };
      queries_.shards_[part]->forward().walk(pattern, std::cref(collect));
    }
  }

  // The text keeps its zeros, so each stretch of it that may be a number is folded alone, as a key is.
  void collectNumbersFrom(size_t start) {
    constexpr size_t kLongestNumber = 64;
    const Chars chars = Chars(text_.chars).substr(start, kLongestNumber);
    for (size_t length = 2; length <= std::min(chars.find_first_not_of(U"0123456789."), chars.size()); length++) {
      if (!isEdge(start + length, start + length - 1)) continue;
      const size_t from = text_.origins[start];
      const Bytes number =
          queries_.folder_.fold(query_.text.substr(from, text_.endBefore(start + length) - from), keys_);
      if (number.size() >= length) continue;
      const std::string key = std::string(queries_.leading_).append(number);
      for (size_t part = 0; part < queries_.shards_.size(); part++) {
        std::vector<size_t> lengths;
        queries_.shards_[part]->forward().follow(key, lengths);
        if (!lengths.empty() && lengths.back() == key.size()) addCandidate(key, start, length, 0, part);
      }
    }
  }

  void addCandidate(Bytes key, size_t start, size_t length, unsigned distance, size_t part) {
    candidateBytes_ += sizeof(Candidate) + key.size();
    checkCandidateBytes(candidateBytes_);
    candidates_.push_back({keys_.copy(key), static_cast<uint32_t>(start), static_cast<uint32_t>(length),
                           static_cast<uint16_t>(distance), static_cast<uint16_t>(part)});
    reach_ = std::max(reach_, start + length);
  }

  // Accepts the best of the candidates so far, and forgets them all.
  void settle(Matches& mentions) {
    std::sort(candidates_.begin(), candidates_.end(), countingSteps(comesFirst));
    for (auto first = candidates_.begin(); first != candidates_.end();) {
      const auto last = std::find_if(first, candidates_.end(), [&](const auto& c) { return comesFirst(*first, c); });
      acceptBest(first, last, mentions);
      first = last;
    }
    candidates_.clear();
    keys_.clear();
    candidateBytes_ = 0;
  }

  // These candidates tie on score and start, so at most one can be accepted, and rank decides which.
  void acceptBest(Position first, Position last, Matches& mentions) {
    Ranking& ranking = queries_.ranking_;
    ranking.start(1);
    const auto from = taken_.begin() + first->start;
    for (auto each = first; each != last; ++each) {
      countSteps();
      if (std::find(from, from + each->length, true) != from + each->length) continue;
      ranking.setPart(each->part);
      queries_.shards_[each->part]->offer(each->key, each->distance, ranking);
    }
    if (ranking.best().empty()) return;
    Match match = ranking.best().front();
    const uint32_t length = first->score() + 2 * match.distance;
    std::fill(from, from + length, true);
    match.start = text_.origins[first->start];
    match.end = text_.endBefore(first->start + length);
    mentions.push_back(match);
  }

  void countInUtf16(Matches& mentions) const {
    size_t at = 0;
    uint32_t units = 0;
    const auto convert = [&](uint32_t& offset) {
      while (at < offset) units += byteLength(nextChar(query_.text, at)) == 4 ? 2 : 1;
      offset = units;
    };
    for (Match& match : mentions) {
      convert(match.start);
      convert(match.end);
    }
  }

  Queries& queries_;
  const Query& query_;
  TracedText text_;
  std::vector<bool> taken_;
  std::vector<Candidate> candidates_;
  Arena keys_;
  size_t candidateBytes_ = 0;
  size_t reach_ = 0;  // where the candidate that goes furthest ends
};

const Queries::Matches& Queries::extract(const Query& query) {
  mentions_.clear();
  Query leading = query;
  Query last = query;
  const SplitKey parts = splitKey(query.text, keyParts_);
  leading.text = parts.leading;
  last.text = parts.last;
  begin(leading);
  Extraction(*this, last).run(mentions_);
  return mentions_;
}

}  // namespace lookaside
