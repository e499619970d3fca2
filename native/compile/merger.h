#pragma once

#include <memory>
#include <vector>

#include "compile/record.h"

namespace lookaside {

// Merges sorted sources. Among equal keys, those of an earlier source come first.
class Merger final : public RecordSource {
 public:
  // All keys agree on their first `depth` bytes.
  Merger(std::vector<std::unique_ptr<RecordSource>> sources, size_t depth);

  bool next(Record& record) override;

 private:
  struct Head {
    Record record;
    bool ended = false;
  };
  struct Player {
    uint64_t lead;  // the first eight bytes in which keys can differ, which settle most matches
    uint32_t source;
  };

  Player pull(size_t source);
  bool beats(Player a, Player b) const {
    return LOOKASIDE_UNLIKELY(a.lead == b.lead) ? winsTie(a.source, b.source) : a.lead < b.lead;
  }
  bool winsTie(size_t a, size_t b) const;
  // Plays the matches at and below `node`, and returns their winner.
  Player play(size_t node);

  std::vector<std::unique_ptr<RecordSource>> sources_;
  size_t depth_;
  std::vector<Head> heads_;
  // A tournament: each inner node keeps the loser of its match, so a new record replays just one path.
  std::vector<Player> losers_;
  size_t winner_ = 0;
  bool started_ = false;
};

}  // namespace lookaside
