// The FST kind's optional short cut for exact lookups. Each group in the records follows its key, and a table of
// buckets leads from a key's hash to there. A reader that knows neither goes by the offsets, which pass over the keys.
//
//   bucket     = a tag for each slot | for each slot, where its key starts in the records | zeros | last tag
//   stored key = varint length << 1 | key
//              | varint length << 2 | has suffix << 1 | 1, varint distance, varint prefix, [varint suffix] | middle
//
// The second form borrows its first and last bytes from its *anchor*, a key of the first form that starts `distance`
// bytes before it. Keys lie in order, so neighbours have much in common.
#pragma once

#include "store/container.h"

namespace lookaside {

// How a cache line is divided into slots, which depends on how wide an offset must be.
struct IndexLayout {
  static constexpr size_t kBucketBytes = 64;
  // The place of the greatest tag for which a search ends here. Keys with a greater one may be in the next bucket.
  static constexpr size_t kLastTagAt = kBucketBytes - 1;

  explicit IndexLayout(uint64_t recordBytes)
      : width(std::max(widthOf(recordBytes), 1U)), slots(std::min<unsigned>(kLastTagAt / (1 + width), 16)) {}

  size_t offsetAt(unsigned slot) const { return slots + size_t{slot} * width; }

  unsigned width;
  unsigned slots;
};

// Both parts rise with the hash, so keys sorted by hash are sorted by place, whatever the number of buckets.
struct IndexPlace {
  IndexPlace(uint64_t hash, uint64_t homes) {
    const WideProduct scaled = multiplyWide(hash, homes);
    home = scaled.high;
    tag = static_cast<uint8_t>(1 + ((scaled.low >> 32) * 255 >> 32));
  }

  uint64_t home;  // the first bucket that may have the key
  uint8_t tag;    // 0 marks an empty slot
};

struct StoredKey {
  static constexpr unsigned kBorrows = 1, kHasSuffix = 2;

  static StoredKey read(ByteReader& reader) {
    const uint64_t head = reader.varint();
    if ((head & kBorrows) == 0) return {reader.take(head >> 1)};
    const uint64_t distance = reader.varint();
    const uint64_t prefix = reader.varint();
    const uint64_t suffix = (head & kHasSuffix) != 0 ? reader.varint() : 0;
    return {reader.take(head >> 2), distance, prefix, suffix};
  }

  // Writes all but the middle, in at most four varints, and returns their end.
  char* putHead(char* out) const {
    if (distance == 0) return putVarint(out, middle.size() << 1);
    out = putVarint(out, middle.size() << 2 | (suffix != 0 ? kHasSuffix : 0) | kBorrows);
    out = putVarint(putVarint(out, distance), prefix);
    return suffix != 0 ? putVarint(out, suffix) : out;
  }

  Bytes middle;
  uint64_t distance = 0;  // 0 for a whole key
  uint64_t prefix = 0;
  uint64_t suffix = 0;
};

class HashIndex {
 public:
  // Without `hasGroups` the records are keys alone, and every value is `true`.
  HashIndex(Section buckets, Bytes records, uint64_t keys, bool hasGroups);

  // As `Store::advance`.
  bool advance(Lookup& lookup, const PackedValues& packed) const;

 private:
  bool askForBucket(Lookup& lookup, uint64_t bucket) const;
  // Asks for the next record whose tag matched, or else for the next bucket if the key may be there.
  bool askForCandidate(Lookup& lookup) const;
  // Whether the key that is stored at `offset` is `key`.
  bool matches(Bytes key, const StoredKey& stored, uint64_t offset) const;

  Bytes buckets_;
  uint64_t homes_;
  Bytes records_;
  IndexLayout layout_;
  bool hasGroups_;
  uint64_t usualRecordBytes_;  // what is asked for, since a slot does not say where its record ends
};

}  // namespace lookaside
