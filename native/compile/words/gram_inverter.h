#pragma once

#include <vector>

#include "compile/part_writer.h"
#include "compile/sorter.h"
#include "text/words.h"

namespace lookaside {

// For each gram, in order, the numbers of the keys that have it, ascending.
class GramLists {
 public:
  explicit GramLists(const std::string& spillDirectory) : heads_(spillDirectory), numbers_(spillDirectory) {}

  // `visit(gram, count, next)` must call `next()` for each of the `count` numbers.
  template <class Visit>
  void forEach(Visit&& visit) const {
    ScratchReader numbers(numbers_);
    for (ScratchReader heads(heads_); !heads.done();) {
      const auto head = heads.fixed<Head>();
      visit(head.gram, head.count, [&] { return numbers.fixed<uint32_t>(); });
    }
  }

 private:
  friend class GramInverter;
  struct Head {
    Gram gram;
    uint64_t count;
  };

  ScratchFile heads_;
  ScratchFile numbers_;
};

// Turns each key's grams into each gram's keys, numbered as they come.
//
// A key has a dozen grams, too many to sort one by one. A hash table groups those of many keys, and only the groups go
// through the sorter.
class GramInverter {
 public:
  explicit GramInverter(const BuildContext& context);

  void addKey(const std::vector<Word>& words);
  void finish(GramLists& lists);

 private:
  struct Slot {
    Gram gram;         // 0 if the slot is free
    uint32_t lastKey;  // tells a gram that comes again in one key
    uint32_t count;
  };
  struct Posting {
    uint32_t slot;
    uint32_t key;
  };

  Slot* slots() const { return reinterpret_cast<Slot*>(table_.data()); }
  void add(Gram gram);
  void flush();

  Progress& progress_;
  size_t mostPostings_;
  Sorter sorter_;
  Pages table_;
  std::vector<uint32_t> usedSlots_;
  std::vector<Posting> postings_;
  std::vector<uint32_t> grouped_;
  std::vector<Gram> grams_;
  uint32_t key_ = 0;
};

}  // namespace lookaside
