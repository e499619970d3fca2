#include "store/words/word_completion.h"

#include <algorithm>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// Spelling out one key takes about as long as marking this many, or as clearing the marks of 64 times as many.
constexpr uint64_t kMarksPerSpelling = 1024;

uint64_t lengthOf(Stretch stretch) { return stretch.end - stretch.begin; }

}  // namespace

WordCompletion::WordCompletion(const WordIndex& index, WordsAt wordsAt)
    : index_(index), wordsAt_(std::move(wordsAt)), tree_(index.wordLists(), index.wordListsLength()) {}

void WordCompletion::run(const std::vector<Word>& typed, Stretch ranks, const RankSink& sink) {
  if (typed.empty()) {
    for (uint64_t rank = ranks.begin; rank < ranks.end && sink(rank);) rank++;
    return;
  }
  const Bytes start = typed.back().text;
  const Stretch started = index_.words().listsOfPrefix(start);
  if (lengthOf(started) == 0 || lengthOf(ranks) == 0) return;
  if (typed.size() == 1 && lengthOf(ranks) == index_.keys()) return completeOneWord(started, sink);

  lists_.clear();
  for (size_t i = 0; i + 1 < typed.size(); i++) {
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
  for (uint64_t left = (lengthOf(started) + lengthOf(ranks) / 64) / kMarksPerSpelling; left > 0; left--) {
    if (rank >= ranks.end) return;
    const std::vector<Word>& words = wordsAt_(rank);
    const auto startsAlike = [&](const Word& word) { return startsWith(word.text, start); };
    if (std::any_of(words.begin(), words.end(), startsAlike) && !sink(rank)) return;
    rank = nextWithWholeWords(rank + 1);
  }
  if (rank >= ranks.end) return;
  mark(started, {rank, ranks.end});
  while (rank < ranks.end) {
    const uint64_t marked = nextMarked(rank);
    if (marked == kNone || (marked == rank && !sink(rank))) return;
    rank = nextWithWholeWords(std::max(marked, rank + 1));
  }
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

void WordCompletion::mark(Stretch started, Stretch ranks) {
  firstMarkable_ = ranks.begin;
  marks_.assign((lengthOf(ranks) + 63) / 64, 0);
  const NarrowArray lists = index_.wordLists();
  const uint64_t first = index_.keys() - ranks.begin;  // as the lists have it
  for (uint64_t place = started.begin; place < started.end; place++) {
    if (place % 256 == 0) countSteps();
    if (const uint64_t bit = first - lists.at(place); bit < lengthOf(ranks))
      marks_[bit / 64] |= uint64_t{1} << bit % 64;
  }
}

uint64_t WordCompletion::nextMarked(uint64_t rank) const {
  const uint64_t bit = rank - firstMarkable_;
  uint64_t wanted = UINT64_MAX << bit % 64;
  for (size_t i = bit / 64; i < marks_.size(); i++, wanted = UINT64_MAX) {
    if (const uint64_t bits = marks_[i] & wanted) return firstMarkable_ + 64 * i + lowestBit(bits);
  }
  return kNone;
}

}  // namespace lookaside
