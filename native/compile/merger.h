#pragma once

#include <memory>
#include <vector>

#include "compile/record.h"

namespace lookaside {

// Merges sorted sources. Among equal keys, those of an earlier source come first.
class Merger final : public RecordSource {
 public:
  explicit Merger(std::vector<std::unique_ptr<RecordSource>> sources);

  bool next(Record& record) override;

 private:
  struct Head {
    Record record;
    uint64_t lead = 0;  // `leadingWord` of the key, which settles most comparisons
    bool ended = false;
  };

  void pull(size_t source);
  bool beats(size_t a, size_t b) const;
  // Plays the matches at and below `node`, and returns their winner.
  size_t play(size_t node);

  std::vector<std::unique_ptr<RecordSource>> sources_;
  std::vector<Head> heads_;
  // A tournament: each inner node keeps the loser of its match, so a new record replays just one path.
  std::vector<size_t> losers_;
  size_t winner_ = 0;
  bool started_ = false;
};

}  // namespace lookaside
