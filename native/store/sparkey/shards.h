#pragma once

#include "store/formats.h"

namespace lookaside {

// Opens one Sparkey store, or a set that Scio sharded. `files` holds each shard's index and then its log.
Shards openSparkey(const std::vector<FileRef>& files, Decompressor& decompressor);

}  // namespace lookaside
