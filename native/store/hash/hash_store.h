// The hash kind: records in the order of their keys' hashes, and a table of buckets that points into them.
//
//   record = varint key length | folded key | group
#pragma once

#include "store/container.h"

namespace lookaside {

// One cache line that leads to a run of neighbouring records. A hit costs this line and its record; a miss, nearly
// always, this line alone. Records that it has no room to list follow the listed ones, up to the next bucket's.
struct Bucket {
  static constexpr unsigned kSlots = 14;
  static constexpr uint64_t kStartMask = (uint64_t{1} << 48) - 1;

  uint64_t word;                              // start of the first record | listed << 48 | overflows << 56
  std::array<uint16_t, kSlots> fingerprints;  // ascending; 0xFFFF where unused
  std::array<uint16_t, kSlots> ends;          // of each listed record, from the start of the first

  uint64_t start() const { return word & kStartMask; }
  unsigned listed() const { return word >> 48 & 0xFF; }
  bool overflows() const { return word >> 56 != 0; }
};
static_assert(sizeof(Bucket) == 64);

// Both parts rise with the hash, so records sorted by hash are sorted by place, whatever the number of buckets.
struct Place {
  uint64_t bucket;
  uint16_t fingerprint;

  Place(uint64_t hash, uint64_t buckets) {
    const WideProduct scaled = multiplyWide(hash, buckets);
    bucket = scaled.high;
    fingerprint = static_cast<uint16_t>(scaled.low >> 48);
  }
};

class HashStore final : public ContainerStore {
 public:
  HashStore(FileRef file, const Header& header);

  bool advance(Lookup& lookup, Arena& arena) override;
  bool scan(uint64_t& position, Page& page, Arena& arena) override;

 private:
  // The records that may hold a key with this fingerprint.
  Bytes candidates(const char* line, uint16_t fingerprint) const;

  Bytes records_;
  Bytes buckets_;
  uint64_t bucketCount_;  // without the last one, which only marks the end of the records
};

}  // namespace lookaside
