#pragma once

#include <map>
#include <string>
#include <vector>

#include "compile/held_value.h"
#include "compile/part_writer.h"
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

// Gathers the entries of one folded key, and settles those that share a spelling by the policy for duplicates.
class Grouper {
 public:
  explicit Grouper(const BuildSettings& settings) : settings_(settings) {}

  // Copies the entry. Entries must come in input order.
  void add(const Entry& entry, uint64_t row);
  // Ends the group. Its entries are in the order of their spellings, and last until the next `add`.
  const std::vector<Entry>& finish();

 private:
  struct Held {
    std::string key;
    HeldValue value;
    uint64_t weight = 0;
    uint64_t row = 0;
  };

  // A range is the same however its ends are written, so only its leading parts have spellings.
  Bytes spellingOf(Bytes key) const { return settings_.ranges == Ranges::kNone ? key : SpelledRange(key).leading; }
  void hold(Held& held, const Entry& entry, uint64_t row) const;
  void repeat(Held& held, const Entry& entry, uint64_t row) const;

  const BuildSettings& settings_;
  bool started_ = false;
  // Nearly every group has one spelling, which is kept apart from the map so that it costs no allocation.
  Held first_;
  std::map<std::string, Held, std::less<>> others_;
  std::vector<Entry> entries_;
};

}  // namespace lookaside
