#pragma once

#include "compile/container_writer.h"

namespace lookaside {

// Writes the file of store/hash_store.h. Keys must come in the order of their hashes.
class HashWriter final : public PartWriter {
 public:
  explicit HashWriter(const BuildContext& context);

  void add(Bytes key, const std::vector<Entry>& entries) override;
  ContainerWriter* container() override { return &out_; }
  uint64_t finish(const std::string& path) override;

 private:
  void writeBuckets(uint64_t recordBytes);

  ContainerWriter out_;
  ScratchFile placements_;  // kept until the number of buckets is known
};

}  // namespace lookaside
