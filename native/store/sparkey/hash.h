// The hashes that place a key in a Sparkey index, and in one of Scio's shards. All are Austin Appleby's MurmurHash3.
#pragma once

#include "io/bytes.h"

namespace lookaside {

// MurmurHash3's x86_32.
uint32_t murmur32(Bytes key, uint32_t seed);
// The first half of its x64_128.
uint64_t murmur64(Bytes key, uint32_t seed);

// The shard that a Scio job with byte keys picks.
size_t routeScioBytes(Bytes key, size_t shards);
// The shard that one with string keys picks. Scala hashes those by their UTF-16 units.
size_t routeScioString(Bytes key, size_t shards);

}  // namespace lookaside
