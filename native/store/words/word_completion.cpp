#include "store/words/word_completion.h"

#include <algorithm>

#include "io/stop_check.h"
#include "search/limits.h"

namespace lookaside {
namespace {

// Spelling out one key takes about as long as marking this many, or as clearing the marks of 64 times as many.
constexpr uint64_t kMarksPerSpelling = 1024;

uint64_t lengthOf(Stretch stretch) { return stretch.end - stretch.begin; }

}  // namespace

WordCompletion::WordCompletion(const WordIndex& index, WordsAt wordsAt)
    : index_(index), wordsAt_(std::move(wordsAt)), tree_(index.wordLists(), index.wordListsLength()) {}

void WordCompletion::run(const std::vector<TypedWord>& typed, Stretch ranks, const RankSink& sink) {
  if (typed.empty()) {
    for (uint64_t rank = ranks.begin; rank < ranks.end && sink(rank);) rank++;
    return;
  }
  const TypedWord& last = typed.back();
  const Stretch started = last.isStart ? index_.words().listsOfPrefix(last.text) : index_.words().listOf(last.text);
  if (lengthOf(started) == 0 || lengthOf(ranks) == 0) return;
  if (typed.size() == 1 && lengthOf(ranks) == index_.keys()) return completeOneWord(started, sink);

  lists_.clear();
  for (size_t i = 0; i < typed.size() && !typed[i].isStart; i++) {
    countSteps(8);
    lists_.push_back(index_.words().listOf(typed[i].text));
  }
  const auto order = [](Stretch list) { return std::pair(lengthOf(list), list.begin); };
  std::sort(lists_.begin(), lists_.end(), [&](Stretch a, Stretch b) { return order(a) < order(b); });
  lists_.erase(std::unique(lists_.begin(), lists_.end(), [&](Stretch a, Stretch b) { return order(a) == order(b); }),
               lists_.end());

  // The words that start alike have many lists, which are in no common order. A few keys are cheaper to spell out and
  // look at; many, to check against marks. Nobody knows how many it will take, so spell until that has cost as much.
  uint64_t rank = nextWithWholeWords(ranks.begin);
  if (!last.isStart) {
    while (rank < ranks.end && sink(rank)) rank = nextWithWholeWords(rank + 1);
    return;
  }
  for (uint64_t left = (lengthOf(started) + lengthOf(ranks) / 64) / kMarksPerSpelling; left > 0; left--) {
    if (rank >= ranks.end) return;
    const std::vector<Word>& words = wordsAt_(rank);
    const auto startsAlike = [&](const Word& word) { return startsWith(word.text, last.text); };
    if (std::any_of(words.begin(), words.end(), startsAlike) && !sink(rank)) return;
    rank = nextWithWholeWords(rank + 1);
  }
  if (rank >= ranks.end) return;
  clearMarks({rank, ranks.end});
  mark(started);
  while (rank < ranks.end) {
    const uint64_t marked = nextMarked(rank);
    if (marked == kNone || (marked == rank && !sink(rank))) return;
    rank = nextWithWholeWords(std::max(marked, rank + 1));
  }
}

// The longest word, which the fewest keys are likely to have, gives the hits. Each word then sifts them by its marks.
const std::vector<WordCompletion::Hit>& WordCompletion::runWithEdits(std::vector<TypedWord> typed, Stretch ranks,
                                                                     size_t limit) {
  std::stable_sort(typed.begin(), typed.end(),
                   [](const auto& a, const auto& b) { return a.text.size() > b.text.size(); });
  hits_.clear();
  const auto isUnmarked = [this](const Hit& hit) {
    const uint64_t bit = hit.rank - markable_.begin;
    return (marks_[bit / 64] >> bit % 64 & 1) == 0;
  };
  for (size_t i = 0; i < typed.size() && (i == 0 || !hits_.empty()); i++) {
    const auto levels = listsCloseTo(typed[i]);
    if (i == 0) {
      clearMarks(ranks);
      for (const auto& level : levels) std::for_each(level.begin(), level.end(), [this](Stretch each) { mark(each); });
      for (uint64_t rank = nextMarked(ranks.begin); rank != kNone; rank = nextMarked(rank + 1)) {
        checkCandidateBytes(hits_.size() * sizeof(Hit));
        hits_.push_back({0, static_cast<uint32_t>(rank)});
      }
      if (hits_.empty()) break;
    }
    clearMarks({hits_.front().rank, uint64_t{hits_.back().rank} + 1});
    for (const auto& level : levels) {
      for (const Stretch lists : level) mark(lists);
      countSteps(static_cast<int64_t>(hits_.size() / 64));
      for (Hit& hit : hits_) hit.distance += isUnmarked(hit) ? 1 : 0;
    }
    hits_.erase(std::remove_if(hits_.begin(), hits_.end(), isUnmarked), hits_.end());
  }
  const auto kept = hits_.begin() + static_cast<ptrdiff_t>(std::min(limit, hits_.size()));
  std::partial_sort(hits_.begin(), kept, hits_.end(), countingSteps([](const Hit& a, const Hit& b) {
                      return std::pair(a.distance, a.rank) < std::pair(b.distance, b.rank);
                    }));
  hits_.erase(kept, hits_.end());
  return hits_;
}

std::vector<std::vector<Stretch>> WordCompletion::listsCloseTo(const TypedWord& word) const {
  const Vocabulary& words = index_.words();
  std::u32string chars;
  for (size_t at = 0; at < word.text.size();) chars.push_back(nextChar(word.text, at));
  std::vector<std::vector<Stretch>> levels(
      1 + (word.isStart ? std::min<size_t>(word.maxEdits, chars.size()) : word.maxEdits));
  Pattern pattern;
  pattern.goal = word.isStart ? Pattern::Goal::kStartOfKey : Pattern::Goal::kWholeKey;
  pattern.chars = chars;
  // A walk gives the shortest start that is close enough, and a longer one may be closer. So each distance has its own.
  for (size_t edits = word.isStart ? 0 : word.maxEdits; edits < levels.size(); edits++) {
    pattern.maxEdits = static_cast<unsigned>(edits);
    AutomatonWalker<Fst>(words.automaton()).walk(pattern, [&](Bytes found, unsigned distance, size_t /*covered*/) {
      levels[word.isStart ? edits : distance].push_back(word.isStart ? words.listsOfPrefix(found)
                                                                     : words.listOf(found));
    });
  }
  return levels;
}

void WordCompletion::completeOneWord(Stretch started, const RankSink& sink) {
  tree_.start(started.begin, started.end);
  uint64_t place = 0;
  // A key comes once for each of its words that start so.
  for (uint64_t listed = 0, previous = 0; tree_.next(place, listed); previous = listed) {
    countSteps(8);
    if (listed != previous && !sink(index_.rankFrom(listed))) return;
  }
}

uint64_t WordCompletion::nextIn(Stretch& list, uint64_t rank) const {
  countSteps();
  const auto rankAt = [&](uint64_t place) { return index_.rankFrom(index_.wordLists().at(place)); };
  // In growing strides, since the next one is usually close.
  uint64_t stride = 1;
  for (; stride <= lengthOf(list) && rankAt(list.begin + stride - 1) < rank; stride *= 2) list.begin += stride;
  const uint64_t end = std::min(list.begin + stride - 1, list.end);
  list.begin = firstWhere(list.begin, end, [&](uint64_t place) { return rankAt(place) >= rank; });
  return list.begin < list.end ? std::max(rankAt(list.begin), rank) : kNone;
}

uint64_t WordCompletion::nextWithWholeWords(uint64_t rank) {
  for (size_t agreeing = 0, turn = 0; agreeing < lists_.size() && rank != kNone; turn++) {
    if (turn == lists_.size()) turn = 0;
    const uint64_t next = nextIn(lists_[turn], rank);
    agreeing = next == rank ? agreeing + 1 : 1;
    rank = next;
  }
  return rank;
}

void WordCompletion::clearMarks(Stretch ranks) {
  markable_ = ranks;
  marks_.assign((lengthOf(ranks) + 63) / 64, 0);
}

void WordCompletion::mark(Stretch started) {
  const Stretch ranks = markable_;
  const NarrowArray lists = index_.wordLists();
  const uint64_t first = index_.keys() - ranks.begin;  // as the lists have it
  for (uint64_t place = started.begin; place < started.end; place++) {
    if (place % 256 == 0) countSteps();
    if (const uint64_t bit = first - lists.at(place); bit < lengthOf(ranks))
      marks_[bit / 64] |= uint64_t{1} << bit % 64;
  }
}

uint64_t WordCompletion::nextMarked(uint64_t rank) const {
  const uint64_t bit = rank - markable_.begin;
  uint64_t wanted = UINT64_MAX << bit % 64;
  for (size_t i = bit / 64; i < marks_.size(); i++, wanted = UINT64_MAX) {
    if (const uint64_t bits = marks_[i] & wanted) return markable_.begin + 64 * i + lowestBit(bits);
  }
  return kNone;
}

}  // namespace lookaside
