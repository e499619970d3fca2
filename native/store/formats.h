// Tells formats apart by their content.
#pragma once

#include <memory>
#include <vector>

#include "store/decompressor.h"
#include "store/store.h"

namespace lookaside {

// Picks the shard of a folded key.
using Router = size_t (*)(Bytes key, size_t shards);

// Ours: CRC-32, which Python and Spark SQL can compute too.
size_t routeByChecksum(Bytes key, size_t shards);

struct Shards {
  std::vector<std::unique_ptr<Store>> stores;
  Router router = routeByChecksum;
};

// Reads the headers of a dictionary's files, given in the order of its shards. A Sparkey shard has two: its
// index, then its log. `decompressor` must outlive the stores.
Shards openShards(const std::vector<FileRef>& files, Decompressor& decompressor);

}  // namespace lookaside
