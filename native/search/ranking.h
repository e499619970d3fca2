#pragma once

#include <vector>

#include "io/arena.h"
#include "io/stop_check.h"
#include "search/entry.h"

namespace lookaside {

struct Match {
  Entry entry;
  Bytes folded;
  uint64_t lead = 0;  // `leadingWord(folded)`, which settles most comparisons
  unsigned distance = 0;
  // Of a mention in a text.
  uint32_t start = 0;
  uint32_t end = 0;
  uint32_t score = 0;  // of a similar key
};

// By distance, then greater weight, then folded key, then spelling.
bool ranksBefore(const Match& a, const Match& b);

// Keeps the `limit` best matches. An entry may be offered several times; its least distance counts.
class Ranking {
 public:
  explicit Ranking(Arena& arena) : arena_(arena) {}

  void start(size_t limit);
  size_t limit() const { return limit_; }
  // The shard that the next offers come from.
  void setPart(uint16_t part) { part_ = part; }

  // False if the entry is already known not to make the list. Copies the key, but not the value's bytes.
  bool offer(Bytes folded, const Entry& entry, unsigned distance);
  // False if no entry of this distance and weight can make the list.
  bool mayAccept(unsigned distance, uint64_t weight) const {
    return !full_ || distance < worst_.distance || (distance == worst_.distance && weight >= worst_.entry.weight);
  }

  // The best so far, in order, each marked if it ties with the next. More may be offered afterwards.
  std::vector<Match>& best();

 private:
  Arena& arena_;
  StepCounter* steps_ = nullptr;
  size_t limit_ = 0;
  uint16_t part_ = 0;
  std::vector<Match> matches_;
  size_t settled_ = 0;      // how many there were after the last `best`
  size_t copiedBytes_ = 0;  // of keys, which stay in the arena when their matches are dropped
  bool full_ = false;
  Match worst_;  // of a full list

  // Sorting these is cheaper than sorting matches.
  struct Ticket {
    uint64_t order;
    uint32_t match;
    uint32_t place;
  };
  std::vector<Ticket> tickets_;
  std::vector<Match> spare_;
};

}  // namespace lookaside
