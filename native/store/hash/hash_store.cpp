#include "store/hash/hash_store.h"

#include <algorithm>
#include <cstddef>

#include "io/vectors.h"
#include "store/group.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// A value this short has come in with its record, and is not worth asking for again.
constexpr size_t kShortValueBytes = 128;

}  // namespace

HashStore::HashStore(FileRef file, const Header& header)
    : ContainerStore(std::move(file), header),
      records_(section(SectionType::kRecords).bytes),
      buckets_(section(SectionType::kBuckets).bytes),
      bucketCount_(buckets_.size() / sizeof(Bucket) - 1) {
  if (buckets_.size() < 2 * sizeof(Bucket)) throw Damage("it has no table of buckets");
}

inline Bytes HashStore::candidates(const char* line, uint16_t fingerprint) const {
  const Bucket bucket{load<uint64_t>(line), {}, {}};
  const auto [below, matched] = rankAmong<Bucket::kSlots>(line + offsetof(Bucket, fingerprints), fingerprint);
  const unsigned upTo = std::min(matched, bucket.listed());
  // A record starts where the one before it ends. For the first, the mask makes that 0 without a branch.
  const auto startOf = [&](size_t slot) {
    const auto end = load<uint16_t>(line + offsetof(Bucket, ends) - sizeof(uint16_t) + slot * sizeof(uint16_t));
    return bucket.start() + (end & -static_cast<uint64_t>(slot != 0));
  };
  const uint64_t from = startOf(below);
  const bool unlisted = bucket.overflows() && upTo == bucket.listed();
  const uint64_t to = unlisted ? load<uint64_t>(line + sizeof(Bucket)) & Bucket::kStartMask : startOf(upTo);
  return slice(records_, from, to - from);
}

bool HashStore::advance(Lookup& lookup, Arena& /*arena*/) {
  switch (lookup.stage++) {
    case 0: {
      const Place place(hashKey(lookup.key), bucketCount_);
      lookup.notes[0] = place.fingerprint;
      lookup.next = {buckets_.data() + place.bucket * sizeof(Bucket), sizeof(Bucket)};
      return true;
    }
    case 1:
      lookup.next = candidates(lookup.next.data(), static_cast<uint16_t>(lookup.notes[0]));
      return !lookup.next.empty();
    default:
      for (ByteReader reader(std::exchange(lookup.next, {})); !reader.done();) {
        const Bytes key = reader.sized();
        const Value value = pickFromGroup(reader, key, lookup.spelling);
        if (key == lookup.key) {
          lookup.value = value;
          if (value.bytes.size() > kShortValueBytes || value.tag == Tag::kShared)
            lookup.next = packed_.storedBytes(value);
          break;
        }
      }
      return false;
  }
}

bool HashStore::scan(uint64_t& position, Page& page, Arena& /*arena*/) {
  const Bytes rest = sliceFrom(records_, std::max<uint64_t>(position, packed_.shared().size()));
  ByteReader reader(rest);
  while (!reader.done() && !page.full()) {
    const Bytes key = reader.sized();
    readGroup(reader, key, [&](const Entry& entry) { addTo(page, entry); });
  }
  file_->readAhead(rest.data(), reader.rest().data());
  position = records_.size() - reader.rest().size();
  return !reader.done();
}

}  // namespace lookaside
