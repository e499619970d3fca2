#pragma once

#include <string>

#include "compile/container_writer.h"
#include "compile/sorter.h"
#include "store/fst/hash_index.h"

namespace lookaside {

// Writes the keys and the buckets of store/fst/hash_index.h.
class HashIndexWriter {
 public:
  HashIndexWriter(const BuildContext& context, size_t memoryBytes, ContainerWriter& out)
      : out_(out), byHash_(memoryBytes, context.settings.spillDirectory, context.progress) {}

  // Appends a key to the records. Its group, which has about `groupBytes`, must follow.
  void add(Bytes key, uint64_t groupBytes);
  // Writes the section of buckets.
  void finish(uint64_t recordBytes);

 private:
  // The form in which a key that starts at `offset` is best stored.
  StoredKey shorten(Bytes key, uint64_t offset, uint64_t groupBytes);

  ContainerWriter& out_;
  Sorter byHash_;
  std::string anchor_;
  uint64_t anchorOffset_ = 0;
  std::string previous_;  // the last key that borrowed from the anchor
  size_t lostBytes_ = 0;  // that keys had in common with the one before them, but not with the anchor
};

}  // namespace lookaside
