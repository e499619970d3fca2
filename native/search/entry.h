// What queries give back, whatever the format.
#pragma once

#include <vector>

#include "io/bytes.h"

namespace lookaside {

// How a value's bytes are to be read. Mirrored in src/values/tags.ts; files hold the numbers below 16.
enum class Tag : uint8_t {
  kTrue = 0,
  kText = 1,
  kBytes = 2,
  kMessagePack = 3,
  kTaggedJson = 4,
  kList = 5,  // for each item: varint (length << 4 | tag), then its bytes
  kFloats = 6,
  kShared = 7,         // this and the rest below 16 never reach JavaScript; see store/packed/packed_values.h
  kKeyviInteger = 16,  // a varshort
  kKeyviJson = 17,     // a codec's number, then MessagePack in that codec
  kKeyviFloats = 18,   // the same with floats
  kMissing = 255,
};

constexpr uint64_t kMaxValueBytes = 256 << 20;

struct Value {
  Bytes bytes;
  Tag tag = Tag::kMissing;
  bool tied = false;     // only key order put it before another entry that answers as well
  uint16_t part = 0;     // the shard it came from, which knows the shapes of its objects
  bool spilled = false;  // in a build: the bytes are a whole mapped scratch file
};

struct Entry {
  Bytes key;  // as it was spelled
  Value value;
  uint64_t weight = 0;
};

// Some entries of a listing.
struct Page {
  size_t wanted = 0;
  std::vector<Entry> entries;
  size_t bytes = 0;

  void add(const Entry& entry) {
    entries.push_back(entry);
    bytes += entry.key.size() + entry.value.bytes.size();
  }
  bool full() const { return entries.size() >= wanted || bytes >= 512 << 10; }
};

}  // namespace lookaside
