#include "compile/merger.h"

namespace lookaside {

Merger::Merger(std::vector<std::unique_ptr<RecordSource>> sources)
    : sources_(std::move(sources)), heads_(sources_.size()), losers_(sources_.size()) {}

void Merger::pull(size_t source) {
  Head& head = heads_[source];
  head.ended = !sources_[source]->next(head.record);
  head.lead = head.ended ? UINT64_MAX : leadingWord(head.record.key);
}

inline bool Merger::beats(size_t a, size_t b) const {
  const Head& first = heads_[a];
  const Head& second = heads_[b];
  if (first.lead != second.lead) return first.lead < second.lead;
  if (first.ended || second.ended) return second.ended;
  const int order = first.record.key.compare(second.record.key);
  return order != 0 ? order < 0 : a < b;
}

size_t Merger::play(size_t node) {
  if (node >= sources_.size()) return node - sources_.size();
  const size_t left = play(2 * node);
  const size_t right = play(2 * node + 1);
  const bool leftWins = beats(left, right);
  losers_[node] = leftWins ? right : left;
  return leftWins ? left : right;
}

bool Merger::next(Record& record) {
  if (started_) {
    size_t winner = winner_;
    pull(winner);
    for (size_t node = (winner + sources_.size()) / 2; node > 0; node /= 2) {
      // Swaps by arithmetic, because who wins cannot be predicted.
      const size_t change = (losers_[node] ^ winner) & -static_cast<size_t>(beats(losers_[node], winner));
      losers_[node] ^= change;
      winner ^= change;
    }
    winner_ = winner;
  } else {
    for (size_t source = 0; source < sources_.size(); source++) pull(source);
    winner_ = play(1);
    started_ = true;
  }
  record = heads_[winner_].record;
  return !heads_[winner_].ended;
}

}  // namespace lookaside
