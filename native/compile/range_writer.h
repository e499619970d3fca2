#pragma once

#include "compile/boundary_tree_builder.h"
#include "compile/container_writer.h"
#include "compile/open_ranges.h"
#include "store/ranges/places.h"

namespace lookaside {

// Carries its parts, like `DuplicateKey`.
class BadRange : public Error {
 public:
  BadRange(Bytes key, uint64_t row, Range::Fault fault)
      : Error(Code::kBadInput, "a range cannot be read"), key(key), row(row), fault(fault) {}

  std::string key;
  uint64_t row;
  Range::Fault fault;
};

// Writes the file of store/ranges/range_store.h. Keys are folded leading parts and then `appendSortKey`, in order.
//
// In that order, each range beats all that came before it, for as long as it lasts. So one sweep cuts them into
// stretches: a range starts one, and where it ends, the last range that is still open starts the next.
class RangeWriter final : public PartWriter {
 public:
  explicit RangeWriter(const BuildContext& context);

  void add(Bytes key, const std::vector<Entry>& entries) override;
  ContainerWriter* container() override { return &out_; }
  Bytes overrun() const override { return overrun_; }
  uint64_t finish(const std::string& path) override;

 private:
  // Ends the open ranges that do not hold `place`.
  void sweepTo(Bytes place);
  void addBoundary(Bytes place, uint64_t target);

  const BuildContext& context_;
  ContainerWriter out_;
  ScratchFile nodes_;
  BoundaryTreeBuilder tree_;
  OpenRanges open_;  // each ends before the one under it
  std::string leading_;
  std::string boundary_;
  Range range_;
  std::string endless_;  // the start of the last range, if that was given no end
  std::string overrun_;
};

}  // namespace lookaside
