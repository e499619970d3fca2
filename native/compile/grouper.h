#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/held_value.h"
#include "compile/part_writer.h"
#include "compile/record.h"
#include "store/ranges/places.h"

namespace lookaside {

// Carries its parts, because only the caller knows what to call a row.
class DuplicateKey : public Error {
 public:
  DuplicateKey(Bytes key, uint64_t firstRow, uint64_t secondRow)
      : Error(Code::kDuplicateKey, "a key was given twice"), key(key), firstRow(firstRow), secondRow(secondRow) {}

  std::string key;
  uint64_t firstRow;
  uint64_t secondRow;
};

// Gathers sorted entries into the group of each folded key, and settles those that share a spelling by the policy for
// duplicates. Advances the progress by one for each entry.
//
//   record's key = `keyStart` bytes that only order it | folded key        payload = varint row | entry
class Grouper {
 public:
  struct Group {
    Bytes key;
    std::vector<Entry> entries;  // in the order of their spellings
  };

  Grouper(const BuildSettings& settings, std::unique_ptr<RecordSource> sorted, size_t keyStart, Progress& progress);

  bool done() const { return !more_; }
  // Of the records of the group that `next` will give.
  Bytes nextSortKey() const { return record_.key; }
  // The group lasts until the next call.
  const Group& next();

 private:
  struct Held {
    std::string key;
    HeldValue value;
    uint64_t weight = 0;
    uint64_t row = 0;
  };

  // A range is the same however its ends are written, so only its leading parts have spellings.
  Bytes spellingOf(Bytes key) const { return settings_.ranges == Ranges::kNone ? key : SpelledRange(key).leading; }
  void pull();
  // Takes an entry of the group. They must come in input order.
  void add(const Record& record, bool isFirst);
  void hold(Held& held, const Entry& entry, uint64_t row) const;
  void repeat(Held& held, const Entry& entry, uint64_t row) const;

  const BuildSettings& settings_;
  std::unique_ptr<RecordSource> sorted_;
  size_t keyStart_;
  Progress& progress_;
  Record record_;  // the first that no group has had
  bool more_;
  uint64_t unreported_ = 0;
  std::vector<char> copy_;  // of the group's first record, or only of its key
  // Nearly every group has one spelling, which is kept apart from the map so that it costs no allocation.
  Held first_;
  std::map<std::string, Held, std::less<>> others_;
  Group group_;
};

}  // namespace lookaside
