#pragma once

#include "compile/part_writer.h"
#include "io/output_file.h"
#include "io/scratch_file.h"
#include "store/sparkey/header.h"

namespace lookaside {

// Writes an uncompressed store of store/sparkey/header.h, as the path with ".spl" and ".spi" added. Keys may come in
// any order. The index is made by sorting, never by probing a table in memory, so it can be of any size.
class SparkeyWriter final : public PartWriter {
 public:
  explicit SparkeyWriter(const BuildContext& context);

  void add(Bytes key, const std::vector<Entry>& entries) override;
  uint64_t finish(const std::string& path) override;

 private:
  SparkeyIndexHeader planIndex() const;
  // Writes the slots to `sorted` in the order of their homes, and returns how many are pushed past the table's end.
  uint64_t sortSlots(const SparkeyIndexHeader& index, ScratchFile& sorted);
  uint64_t writeIndex(const std::string& path);

  const BuildContext& context_;
  SparkeyLogHeader header_;
  OutputFile log_;
  ScratchFile placements_;  // kept until the table's size is known
};

}  // namespace lookaside
