#include "compile/merger.h"

namespace lookaside {

Merger::Merger(std::vector<std::unique_ptr<RecordSource>> sources, size_t depth)
    : sources_(std::move(sources)), depth_(depth), heads_(sources_.size()), losers_(sources_.size()) {}

inline Merger::Player Merger::pull(size_t source) {
  Head& head = heads_[source];
  head.ended = !sources_[source]->next(head.record);
  return {head.ended ? UINT64_MAX : head.record.wordAt(depth_), static_cast<uint32_t>(source)};
}

bool Merger::winsTie(size_t a, size_t b) const {
  const Head& first = heads_[a];
  const Head& second = heads_[b];
  if (first.ended || second.ended) return second.ended;
  const int order = first.record.key.compare(second.record.key);
  return order != 0 ? order < 0 : a < b;
}

Merger::Player Merger::play(size_t node) {
  if (node >= sources_.size()) return pull(node - sources_.size());
  const Player left = play(2 * node);
  const Player right = play(2 * node + 1);
  const bool leftWins = beats(left, right);
  losers_[node] = leftWins ? right : left;
  return leftWins ? left : right;
}

bool Merger::next(Record& record) {
  if (started_) {
    Player winner = pull(winner_);
    for (size_t node = (winner_ + sources_.size()) / 2; node > 0; node /= 2) {
      // Swaps by arithmetic, because who wins cannot be predicted.
      const Player loser = losers_[node];
      const uint64_t swaps = -static_cast<uint64_t>(beats(loser, winner));
      const Player change{(loser.lead ^ winner.lead) & swaps,
                          (loser.source ^ winner.source) & static_cast<uint32_t>(swaps)};
      losers_[node] = {loser.lead ^ change.lead, loser.source ^ change.source};
      winner = {winner.lead ^ change.lead, winner.source ^ change.source};
    }
    winner_ = winner.source;
  } else {
    winner_ = play(1).source;
    started_ = true;
  }
  record = heads_[winner_].record;
  return !heads_[winner_].ended;
}

}  // namespace lookaside
