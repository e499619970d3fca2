// A Sparkey store is a log of puts and deletes, and an index that points to the puts that count.
//
//   log    = header | entries, or blocks that expand to them
//   put    = varint key length + 1 | varint value length | key | value
//   delete = 0 | varint key length | key
//   block  = varint length | compressed bytes
//
//   index   = header | slots
//   slot    = hash | address, or 0 if it is empty
//   address = offset of the entry or its block << ordinal bits | how many entries start before it in the block
#pragma once

#include "io/mapped_file.h"

namespace lookaside {

#pragma pack(push, 1)

struct SparkeyLogHeader {
  static constexpr Bytes kMagic{"\x95\x9C\xB3\x49"};
  // Appending to a log rewrites its header from here on.
  static constexpr size_t kFixedBytes = 16;

  uint32_t magic = load<uint32_t>(kMagic.data());
  uint32_t major = 1;
  uint32_t minor = 0;
  uint32_t id = 0;
  uint64_t puts = 0;
  uint64_t deletes = 0;
  uint64_t dataEnd = 0;
  uint64_t longestKey = 0;
  uint64_t longestValue = 0;
  uint64_t deleteBytes = 0;
  uint32_t compression = 0;  // none, Snappy, zstd
  uint32_t blockBytes = 0;
  uint64_t putBytes = 0;
  uint32_t mostEntriesInBlock = 1;
};
static_assert(sizeof(SparkeyLogHeader) == 84);

struct SparkeyIndexHeader {
  static constexpr Bytes kMagic{"\x8F\x31\x11\x9A"};

  uint32_t magic = load<uint32_t>(kMagic.data());
  uint32_t major = 1;
  uint32_t minor = 1;
  uint32_t id = 0;
  uint32_t seed = 0;
  // These four describe the log as it was when it was indexed. What has been appended since has no effect.
  uint64_t dataEnd = 0;
  uint64_t longestKey = 0;
  uint64_t longestValue = 0;
  uint64_t puts = 0;
  uint64_t garbageBytes = 0;
  uint64_t entries = 0;
  uint32_t addressBytes = 0;
  uint32_t hashBytes = 0;
  uint64_t capacity = 0;
  uint64_t longestDisplacement = 0;
  uint32_t ordinalBits = 0;
  uint64_t collisions = 0;
  uint64_t totalDisplacement = 0;
};
static_assert(sizeof(SparkeyIndexHeader) == 112);

#pragma pack(pop)

struct SparkeyHeaders {
  SparkeyIndexHeader index;
  SparkeyLogHeader log;
};

// Checks both headers, and that they belong together. Its errors name the file at fault.
SparkeyHeaders readSparkeyHeaders(const MappedFile& index, const MappedFile& log);

}  // namespace lookaside
