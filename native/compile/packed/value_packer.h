#pragma once

#include "compile/container_writer.h"
#include "compile/held_value.h"
#include "compile/packed/symbol_trainer.h"
#include "compile/packed/value_spool.h"
#include "compile/sorter.h"

namespace lookaside {

// Stands before a shard's writer, and gives it the same entries with their values packed. See
// store/packed/packed_values.h.
//
// The entries wait on the disk until all have come. Equal values are found by sorting, not in a table, so every repeat
// is found however many values there are, and the budget has no bearing on the file.
class ValuePacker {
 public:
  explicit ValuePacker(const BuildContext& context);

  void add(Bytes key, const std::vector<Entry>& entries);
  // `writer` must have been given nothing yet.
  void finish(PartWriter& writer);

 private:
  using Item = ValueSpool::Item;

  void addValue(const Value& value);
  // Writes each value that has repeats, and tells `references` where, under the offset of each in the spool.
  void writeShared(ContainerWriter& out, Sorter& references);
  void replay(PartWriter& writer, RecordSource& references);
  // The value in the shorter of its two forms, coded or plain, which lies in `held`.
  Value shorten(const Item& item, HeldValue& held);

  const BuildContext& context_;
  // Whether a key can lead straight to a shared value, so that sharing costs it nothing.
  bool sharesGroups_;
  ScratchFile groups_;  // all but the values' bytes
  ValueSpool values_;
  std::optional<Sorter> byContent_;
  SymbolTrainer trainer_;
  size_t longest_ = 0;
  std::optional<SymbolCoder> coder_;
  std::string buffer_;
};

}  // namespace lookaside
